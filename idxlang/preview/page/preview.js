// Asks what has changed, and patches only that, so that the reader keeps their place.
const POLL_MS = 100;
const frame = document.getElementById("document");
const panel = document.getElementById("panel");
const shown = {};

async function get(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

function isSameElement(old, fresh) {
  return old.nodeType === Node.ELEMENT_NODE && old.cloneNode().isEqualNode(fresh.cloneNode());
}

// Gives `old` the children of `fresh`, and returns the nodes that are new.
function patch(old, fresh) {
  const before = [...old.childNodes];
  const after = [...fresh.childNodes];
  let next = null;
  while (before.length && after.length && before.at(-1).isEqualNode(after.at(-1))) {
    next = before.pop();
    after.pop();
  }
  const added = [];
  for (const node of after) {
    let at = before.findIndex((one) => one.isEqualNode(node));
    if (node.nodeType === Node.TEXT_NODE && at > 0) at = -1;
    if (at < 0 && before.length && isSameElement(before[0], node)) {
      added.push(...patch(before.shift(), node));
    } else if (at < 0) {
      added.push(old.insertBefore(node, before[0] ?? next));
      if (node.nodeType === Node.TEXT_NODE && before[0]?.nodeType === Node.TEXT_NODE) before.shift().remove();
    } else {
      before.splice(0, at + 1).slice(0, -1).forEach((gone) => gone.remove());
    }
  }
  before.forEach((gone) => gone.remove());
  return added;
}

function highlight(nodes) {
  const elements = nodes
    .filter((node) => node.textContent.trim())
    .map((node) => (node.nodeType === Node.ELEMENT_NODE ? node : node.parentElement))
    .map((element) => element.closest("p, li, td, dd, h1, h2, h3, .formula") ?? element);
  for (const element of new Set(elements)) {
    element.animate([{ backgroundColor: "#ffe9a3", offset: 0 }], { duration: 3000, easing: "ease-in" });
  }
}

const show = {
  "/document"(fresh, isFirst) {
    const page = frame.contentDocument;
    const hadGuideline = page.querySelector("main");
    // Another site is opened beside the preview, not inside it.
    for (const link of fresh.querySelectorAll('a[href]:not([href^="#"])')) link.target = "_blank";
    patch(page.head, fresh.head);
    const added = patch(page.body, fresh.body);
    if (hadGuideline && !isFirst) highlight(added);
  },
  "/panel"(fresh) {
    for (const details of panel.querySelectorAll("details[id]")) {
      fresh.getElementById(details.id)?.toggleAttribute("open", details.open);
    }
    document.title = fresh.title;
    const hadErrors = panel.querySelector("article.error");
    patch(panel, fresh.body);
    if (!hadErrors && panel.querySelector("article.error")) panel.scrollTo({ top: 0, behavior: "smooth" });
  },
};

async function refresh() {
  const versions = await (await get("/versions.json")).json();
  for (const [path, version] of Object.entries(versions)) {
    if (version === shown[path]) continue;
    const fresh = new DOMParser().parseFromString(await (await get(path)).text(), "text/html");
    show[path](fresh, !shown[path]);
    shown[path] = version;
  }
}

async function follow() {
  const stopped = await refresh().then(() => false, () => true);
  document.getElementById("stopped").hidden = !stopped;
  setTimeout(follow, stopped ? 10 * POLL_MS : POLL_MS);
}

window.addEventListener("load", follow);
