// Longer than the server waits for a locked database, so that this is not taken for a lost connection.
const TIMEOUT_MS = 15000;
const UPLOAD_TIMEOUT_MS = 120000;

/**
 * Exchange JSON with the server, or send it files as FormData. Never throws: `status` is 0 when no usable reply came.
 * @param {string} url
 * @param {{body?: object, token?: string, keepalive?: boolean}} [options]
 * @returns {Promise<{status: number, data: any}>}
 */
export async function requestJson(url, { body, token, keepalive = false } = {}) {
  /** @type {Record<string, string>} */
  const headers = { Accept: "application/json" };
  const upload = body instanceof FormData;
  if (body && !upload) headers["Content-Type"] = "application/json";
  if (token) headers["X-CSRFToken"] = token;
  try {
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body: upload ? body : body && JSON.stringify(body),
      headers,
      keepalive,
      signal: AbortSignal.timeout(upload ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS),
    });
    // A captive portal answers 200 with a page of its own, which fails to parse here.
    return { status: response.status, data: await response.json() };
  } catch {
    return { status: 0, data: {} };
  }
}
