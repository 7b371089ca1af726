// The token dialog, and the button that opens it or signs out.
import { access, hasToken, request, setToken } from "./api.js";
import { byId, showProblem } from "./dom.js";

const dialog = byId("sign-in", HTMLDialogElement);
const field = byId("token", HTMLInputElement);
const button = byId("account");
let isDeclined = false;

function open() {
  showProblem(byId("sign-in-problem"), null);
  if (!dialog.open) dialog.showModal();
}

function showButton() {
  button.textContent = hasToken() ? "Sign out" : "Sign in";
  button.hidden = false;
}

/** @param {() => void} onSignedIn */
async function tryToken(onSignedIn) {
  const token = field.value.trim().replace(/^Bearer\s+/i, "");
  const refused = "That token is not valid, or has been revoked.";
  try {
    if (!/^[!-~]+$/.test(token)) throw new Error(refused);
    const headers = { Authorization: `Bearer ${token}` };
    await request("v1/jobs", { query: { limit: "1" }, headers }).catch((error) => {
      throw error.refusal.status === 401 ? new Error(refused) : error;
    });
  } catch (error) {
    showProblem(byId("sign-in-problem"), error);
    field.select();
    return;
  }
  setToken(token, byId("remember", HTMLInputElement).checked);
  field.value = "";
  dialog.close();
  showButton();
  onSignedIn();
}

/** Opens the dialog for something the user asked for, even after a "Not now". */
export function allowSignInPrompt() {
  isDeclined = false;
}

/**
 * @param {() => void} onSignedIn
 * @returns {(isRequired: boolean) => void} to call once it is known whether tokens are required
 */
export function setUpSignIn(onSignedIn) {
  access.addEventListener("unauthorized", () => {
    setToken("", false);
    showButton();
    if (!isDeclined && !dialog.open) open();
  });
  dialog.addEventListener("close", () => (isDeclined = !hasToken()));
  byId("sign-in-later").addEventListener("click", () => dialog.close());
  byId("sign-in-form").addEventListener("submit", (event) => {
    event.preventDefault();
    tryToken(onSignedIn);
  });
  button.addEventListener("click", () => {
    if (!hasToken()) return open();
    setToken("", false);
    location.reload(); // so that nothing of this user's stays on screen
  });
  return (isRequired) => {
    if (isRequired || hasToken()) showButton();
  };
}
