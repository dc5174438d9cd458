// Longer than the server waits for a locked database, so that this is not taken for a lost connection.
const TIMEOUT_MS = 15000;

/**
 * Exchange JSON with the server. Never throws: `status` is 0 when no usable reply came.
 * @param {string} url
 * @param {{body?: object, token?: string, keepalive?: boolean}} [options]
 * @returns {Promise<{status: number, data: any}>}
 */
export async function requestJson(url, { body, token, keepalive = false } = {}) {
  /** @type {Record<string, string>} */
  const headers = { Accept: "application/json" };
  if (body) headers["Content-Type"] = "application/json";
  if (token) headers["X-CSRFToken"] = token;
  try {
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers,
      keepalive,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    // A captive portal answers 200 with a page of its own, which fails to parse here.
    return { status: response.status, data: await response.json() };
  } catch {
    return { status: 0, data: {} };
  }
}
