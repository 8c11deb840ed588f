// From a request to a verdict: the steps that the gate and the forward-auth handler share.
import type { RequestDecision } from "../index.js";
import type { Body } from "./body.js";
import { checkedIdentity, type GateEvent, type Identity, isVisitor, type JudgeOptions } from "./options.js";
import { decideWithForm } from "./parameters.js";
import { loginPage, loginUrl, plain, wantsPage } from "./responses.js";
import { Rules, unjudged } from "./rules.js";

/** A request that goes on with these headers, or one that is refused. */
export type Verdict = { headers: Headers } | Refused;

export interface Refused {
  headers?: undefined;
  status: 403 | 404 | 405;
  subject?: Identity;
  /** Where to send the client, if it is a visitor's browser. */
  login?: string;
}

export class Judge<Rest extends unknown[]> {
  readonly rules: Rules;
  readonly #options: JudgeOptions<Rest>;
  readonly #contextPath: string;

  /** `contextPath` is the one that clients use. */
  constructor(options: JudgeOptions<Rest>, contextPath: string) {
    this.rules = new Rules(options);
    this.#options = { ...options };
    this.#contextPath = contextPath;
  }

  /** `path` starts at the Jenkins root URL. `headersFor` makes the headers for a request that goes on. */
  async judge(
    request: Request,
    path: string,
    body: Body | undefined,
    rest: Rest,
    headersFor: (subject: Identity) => Headers,
  ): Promise<Verdict> {
    const { identify, addHeaders, reportOnly } = this.#options;
    const { method } = request;
    let subject: Identity | undefined;
    let stage = "`identify` failed";
    try {
      const identified = identify(request, ...rest);
      const found = typeof identified === "string" ? identified : checkedIdentity(await identified);
      stage = "the policy could not judge the subject";
      let decision = this.rules.decide(found, method, path);
      subject = found;
      stage = "the request's form could not be read";
      if (decision.parameters) decision = await decideWithForm(this.rules, { request, subject, path, body }, decision);
      const outcome = this.rules.passes(decision, subject, request) ? "forwarded" : reportOnly ? "reported" : "refused";
      const event: GateEvent = { request, method, path, subject, decision, outcome };
      if (outcome === "refused") return this.#refuse(event, rest);
      stage = "the headers for Jenkins could not be made";
      const headers = headersFor(subject);
      const added = addHeaders ? Object.entries(await addHeaders(subject, request, ...rest)) : [];
      for (const [name, value] of added) headers.set(name, value);
      this.#log(event, rest);
      return { headers };
    } catch (error) {
      const decision = unjudged("forbidden", stage);
      return this.#refuse({ request, method, path, subject, decision, outcome: "refused", error }, rest);
    }
  }

  /** Refuses a request for its path alone, before anyone is identified. */
  refusePath(request: Request, path: string, decision: RequestDecision, rest: Rest): Refused {
    return this.#refuse({ request, method: request.method, path, decision, outcome: "refused" }, rest);
  }

  async respond({ status, subject, login }: Refused, request: Request, rest: Rest): Promise<Response> {
    const { refuse } = this.#options;
    // A client retries a 405 as a POST, so it is not the site's to replace.
    if (status === 405) return plain(status);
    try {
      return (await refuse?.({ status, subject }, request, ...rest)) ?? (login ? loginPage(login) : plain(status));
    } catch (error) {
      return this.fail(error, status, request, rest);
    }
  }

  /** The answer to a request during which `error` was thrown. */
  fail(error: unknown, status: 400 | 403 | 404 | 502, request: Request, rest: Rest): Response {
    if (request.signal.aborted) return plain(499);
    this.#report(error, request, rest);
    return plain(status);
  }

  #refuse(event: GateEvent, rest: Rest): Refused {
    const { request, path, subject, decision } = event;
    const status = decision.access === "hidden" ? 404 : decision.requiresPost ? 405 : 403;
    const mayLogIn = status === 403 && subject !== undefined && isVisitor(subject) && wantsPage(request);
    const { loginPath = "/login" } = this.#options;
    const login = mayLogIn ? loginUrl(this.#contextPath + loginPath, this.#contextPath + path) : undefined;
    // Last, so that a logger that changes the event changes no answer.
    this.#log(event, rest);
    return { status, subject, login };
  }

  #log(event: GateEvent, rest: Rest): void {
    const { onDecision } = this.#options;
    const { request } = event;
    if (!onDecision) return;
    detach(
      () => onDecision(event, ...rest),
      (error) => this.#report(error, request, rest),
    );
  }

  #report(error: unknown, request: Request, rest: Rest): void {
    const { onError = (error: unknown) => console.error("jenkins-authz/gate:", error) } = this.#options;
    detach(
      () => onError(error, request, ...rest),
      () => {},
    );
  }
}

/** Runs a callback whose failure, now or later, must not reach the request. */
function detach(callback: () => unknown, onFailure: (error: unknown) => void): void {
  try {
    const result = callback();
    if (result) Promise.resolve(result).catch(onFailure);
  } catch (error) {
    onFailure(error);
  }
}
