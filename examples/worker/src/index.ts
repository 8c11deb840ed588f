// A Cloudflare Worker in front of Jenkins: a verified JWT says who is asking, and Jenkins' own policy what they may do.
import { loadPolicy, type PolicyDocument } from "jenkins-authz/core";
import { createGate, type Gate, type Identity } from "jenkins-authz/core/gate";
import { createRemoteJWKSet, type JWTVerifyGetKey, jwtVerify } from "jose";
import document from "./policy.json";

interface Env {
  JENKINS_ORIGIN: string;
  JWKS_URL: string;
  JWT_ISSUER: string;
  JWT_AUDIENCE: string;
  /** A secret, by which whatever stands before Jenkins tells the gate's requests from anyone else's. */
  GATE_SECRET: string;
}

// At start-up, so that a bad policy fails the deployment and not a request.
const policy = loadPolicy(document as PolicyDocument, { strict: true });

/** No token is a visitor. A bad one throws, which refuses the request. */
async function verify(authorization: string | null, keys: JWTVerifyGetKey, env: Env): Promise<Identity> {
  if (authorization === null) return null;
  const { payload } = await jwtVerify(authorization.replace(/^Bearer +/i, ""), keys, {
    algorithms: ["RS256", "ES256"],
    issuer: env.JWT_ISSUER,
    audience: env.JWT_AUDIENCE,
    requiredClaims: ["exp"],
  });
  const { sub: user, groups = [] } = payload;
  if (!user || !Array.isArray(groups)) throw new Error("the token needs a `sub`, and its `groups` must be a list");
  return { user, groups };
}

function gateFor(env: Env): Gate<[]> {
  // `jwtVerify` skips the check of an issuer or audience that is undefined.
  for (const name of ["JENKINS_ORIGIN", "JWKS_URL", "JWT_ISSUER", "JWT_AUDIENCE", "GATE_SECRET"] as const) {
    if (!env[name]) throw new Error(`${name} is not set`);
  }
  const keys = createRemoteJWKSet(new URL(env.JWKS_URL));
  return createGate({
    policy,
    origin: env.JENKINS_ORIGIN,
    identify: (request) => verify(request.headers.get("authorization"), keys, env),
    identityHeaders: { user: "X-Forwarded-User", groups: "X-Forwarded-Groups" },
    addHeaders: () => ({ "X-Gate-Secret": env.GATE_SECRET }),
    // Cloudflare would otherwise keep artifacts and workspace files in a cache that all users share.
    fetch: (url, init) => fetch(url, { ...init, cache: "no-store" }),
    onDecision({ outcome, method, path, subject, decision, error }) {
      if (outcome === "forwarded") return;
      const cause = error instanceof Error ? error.message : undefined;
      // Without the query, which may hold a build token.
      const entry = { outcome, method, path: path.split("?")[0], subject, reason: decision.reason, cause };
      console.log(JSON.stringify(entry));
    },
  });
}

let gate: Gate<[]> | undefined;

export default {
  fetch(request: Request, env: Env): Promise<Response> {
    gate ??= gateFor(env);
    return gate(request);
  },
};
