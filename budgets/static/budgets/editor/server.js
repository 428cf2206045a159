import { csrfToken } from "../../core/csrf.js";
import { words } from "./fields.js";

/** Resolves to the JSON answer, or rejects with a message for the user. */
export async function send(url, body, { method = "POST", signal } = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  let response;
  try {
    response = await fetch(url, { method, headers, body: JSON.stringify(body), signal, redirect: "manual" });
  } catch {
    throw new Error(words("unreachable"));
  }
  if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) throw new Error(words("signedOut"));
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  if (response.status === 409) throw new Error(words("conflict"));
  const messages = answer?.document ?? Object.values(answer ?? {}).flat();
  throw new Error(messages.join(" ") || words("unreachable"));
}
