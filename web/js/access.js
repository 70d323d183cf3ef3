/** Asks for a token when the service wants one, and downloads files with it. */
import { BASE, send, UNAUTHORIZED } from "./api.js";
import { byId, download, fill, h } from "./dom.js";
import { storedToken, storeToken } from "./token.js";
import { problemNotice } from "./widgets.js";

/** @param {string} token */
function restartWith(token) {
  storeToken(token);
  location.reload();
}

function askForToken() {
  const host = byId("sign-in", HTMLElement);
  if (!host.hidden) return;
  // A header takes only ASCII.
  const input = h("input", { name: "token", type: "password", required: true, pattern: "\\s*[!-~]+\\s*",
    autocomplete: "off", "aria-label": "Token" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    restartWith(input.value.trim());
  };
  const reason = storedToken() ? "The service does not know this token, or it was revoked." : "The service needs a token.";
  fill(host,
    h("p", {}, reason, " Whoever runs it makes one with ", h("code", {}, "hybem token add NAME"), "."),
    h("form", { class: "toolbar", onsubmit }, input, h("button", {}, "Use this token")));
  host.hidden = false;
  input.focus();
}

export function watchAccess() {
  addEventListener(UNAUTHORIZED, askForToken);
  const forget = byId("forget-token", HTMLButtonElement);
  forget.hidden = !storedToken();
  forget.addEventListener("click", () => restartWith(""));
}

/**
 * A plain link carries no token, so with one the file is fetched first.
 * @param {string} name
 * @param {string} path below api/v1
 */
export function downloadLink(name, path) {
  const link = h("a", { class: "button", href: BASE + path, download: name }, name);
  link.addEventListener("click", async (event) => {
    if (!storedToken()) return;
    event.preventDefault();
    try {
      download(name, await (await send("GET", path)).blob());
    } catch (error) {
      link.after(problemNotice(error));
    }
  });
  return link;
}
