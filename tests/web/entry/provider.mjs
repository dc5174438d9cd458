// A real OpenID Connect provider on loopback: node provider.mjs REDIRECT_URI CLIENT_SECRET. It prints its issuer.
// Its pages are ours, since the library's own load a font from the internet.

import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [redirectUri, secret] = process.argv.slice(2);
const PAGE = `<!doctype html><title>Campus</title><form>
  <label>Claims <input name="claims"></label><button>Sign in</button><button name="cancel">Cancel</button></form>`;

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
const people = new Map();

const provider = new Provider(issuer, {
  clients: [{ client_id: "quizdsp", client_secret: secret, redirect_uris: [redirectUri] }],
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  cookies: { keys: ["for tests"] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, id) => ({ accountId: id, claims: () => people.get(id) }),
  jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
  pkce: { required: () => true },
  renderError: (context, failure) => (context.body = failure),
});

async function interact(request, response) {
  const typed = new URL(request.url, issuer).searchParams;
  if (typed.has("cancel")) return provider.interactionFinished(request, response, { error: "access_denied" });
  if (!typed.has("claims")) return response.setHeader("Content-Type", "text/html").end(PAGE);
  const person = JSON.parse(typed.get("claims"));
  people.set(person.sub, person);
  const grant = new provider.Grant({ accountId: person.sub, clientId: "quizdsp" });
  grant.addOIDCScope("openid email profile");
  const result = { login: { accountId: person.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const protocol = provider.callback();
server.on("request", (request, response) => (request.url.startsWith("/interaction/") ? interact : protocol)(request, response));
console.log(`issuer ${issuer}`);
// It ends with the test that started it.
process.stdin.on("end", () => process.exit()).resume();
