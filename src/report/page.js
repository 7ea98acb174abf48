// @ts-check
const search = /** @type {HTMLInputElement} */ (document.getElementById("search"));
/** @param {Element | null} node */
function reveal(node) {
  for (; node instanceof HTMLDetailsElement; node = node.parentElement) node.open = true;
}
function filter() {
  const query = search.value.trim().toLowerCase();
  for (const node of document.querySelectorAll("main details")) {
    const parts = node.querySelectorAll(":scope > summary, :scope > .about > pre");
    const hit = query !== "" && [...parts].some((part) => part.textContent?.toLowerCase().includes(query));
    if (node.classList.toggle("hit", hit)) reveal(node);
  }
  document.querySelector("main")?.classList.toggle("searching", query !== "");
  document.getElementById("found")?.replaceChildren(query && `${document.querySelectorAll(".hit").length} found`);
}
search.addEventListener("input", filter);
for (const link of document.querySelectorAll("a")) {
  link.addEventListener("click", () => {
    search.value = "";
    filter();
    reveal(document.querySelector(link.hash));
  });
}
