// Runs oidc-provider on loopback. Arguments: its folder, the port, our redirect address, and the people as JSON.
import { createRequire } from "node:module";

const [folder, port, redirect, peopleAsJson] = process.argv.slice(2);
const { default: Provider } = await import(createRequire(`${folder}/`).resolve("oidc-provider"));
const people = JSON.parse(peopleAsJson);
const provider = new Provider(`http://localhost:${port}`, {
  clients: [{ client_id: "teambuilder", client_secret: "a-secret", redirect_uris: [redirect], token_endpoint_auth_method: "client_secret_post" }],
  claims: { openid: ["sub"], email: ["email", "email_verified"], profile: ["name", "number", "affiliation"] },
  pkce: { required: () => true },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
});
// Its sign-in page would fetch a font from the web.
provider.use(async (context, next) => {
  await next();
  if (typeof context.body === "string") context.body = context.body.replace(/@import url\(.*?\);/g, "");
});
provider.listen(port, "127.0.0.1");
