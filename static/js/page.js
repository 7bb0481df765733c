// What every page does. The content security policy allows no inline script, so markup asks with data attributes.

function enhance(root) {
  for (const select of root.querySelectorAll("select[data-picker]:not(.tomselected)")) {
    const label = select.labels[0]?.textContent;
    const picker = new TomSelect(select, {
      plugins: select.multiple ? { remove_button: { title: gettext("Remove") } } : {},
      maxOptions: 100,
      // By default it filters 300 ms after the last key, so a quick Enter takes the wrong option.
      refreshThrottle: 0,
      hidePlaceholder: true,
      closeAfterSelect: true,
      placeholder: gettext("Type to search"),
      render: { no_results: (_, escape) => `<div class="no-results">${escape(gettext("Nothing matches"))}</div>` },
    });
    // The picker takes over the select's label, and its place for a screen reader.
    select.ariaHidden = "true";
    if (label) for (const part of [picker.focus_node, picker.control_input]) part.ariaLabel = label;
  }
  // A keyboard must be able to reach whatever scrolls.
  for (const box of root.querySelectorAll(".table-scroll")) box.tabIndex = 0;
  if (root.querySelector("[data-chart]")) import("./charts.js").then((charts) => charts.drawAll(root));
}

function markCurrentSection() {
  const links = [...document.querySelectorAll(".site-links a")];
  const sectionOf = (path) =>
    links.find((link) => [link.pathname, ...(link.dataset.also?.split(" ") ?? [])].some((start) => path?.startsWith(start)));
  // A team's address does not say whether it is a project's or a competition's, but its breadcrumbs do.
  const current = sectionOf(location.pathname) ?? sectionOf(document.querySelector(".crumbs a")?.pathname);
  current?.setAttribute("aria-current", "true");
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]")) if (menu !== except) menu.open = false;
}

document.addEventListener("click", (event) => {
  const menu = event.target.closest(".menu");
  closeMenus(menu);
  menu?.classList.toggle("opens-right", menu.getBoundingClientRect().right < innerWidth * 0.7);
  if (event.target.closest("[data-print]")) print();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.target.closest(".menu[open]")?.querySelector("summary").focus();
  closeMenus();
});
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change]")) event.target.form.requestSubmit();
});
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

const connectionLost = document.getElementById("connection-lost");
document.addEventListener("htmx:afterRequest", (event) => { connectionLost.hidden = Boolean(event.detail.successful); });
document.addEventListener("htmx:afterSettle", () => enhance(document));
document.addEventListener("page:changed", () => enhance(document));
markCurrentSection();
enhance(document);
