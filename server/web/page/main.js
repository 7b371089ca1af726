// Starts the page, and shows the view that the address names.
import { requestJson } from "./api.js";
import { byId } from "./dom.js";
import { setUpJobList, showJobList } from "./job-list.js";
import { setUpJobPanel } from "./job-panel.js";
import { showReference } from "./reference.js";
import { setUpSignIn } from "./sign-in.js";
import { setUpWorkbench, showWorkbench } from "./workbench.js";

const TITLES = { workbench: "ratiod", "job-list": "Jobs · ratiod", reference: "API · ratiod" };
let visit = new AbortController();

/** @param {keyof TITLES} view */
function reveal(view) {
  for (const id of Object.keys(TITLES)) {
    byId(id).hidden = id !== view;
    if (id === view) byId(`nav-${id}`).setAttribute("aria-current", "page");
    else byId(`nav-${id}`).removeAttribute("aria-current");
  }
  document.title = TITLES[view];
}

function route() {
  visit.abort();
  visit = new AbortController();
  const [, section, id = ""] = location.hash.split("/");
  if (section === "api") {
    reveal("reference");
    showReference();
  } else if (section === "jobs" && !id) {
    reveal("job-list");
    showJobList(visit.signal);
  } else {
    reveal("workbench");
    showWorkbench(section === "jobs" ? id : "", visit.signal);
  }
}

const offerSignIn = setUpSignIn(route);
setUpWorkbench();
setUpJobPanel();
setUpJobList();
window.addEventListener("hashchange", route);
route();
requestJson("healthz").then(
  (health) => offerSignIn(health.auth),
  () => offerSignIn(false),
);
