// Sends each edit with the version on screen, then shows the server's answer. A position is "team/person".

const editor = document.getElementById("editor");
const dialog = document.getElementById("dialog");
let dragged = null;
let queue = Promise.resolve();

// One at a time, so that each quick edit is sent with the version that the one before it made.
function send(edit) {
  dialog.close();
  queue = queue.then(async () => {
    const focused = document.activeElement.id;
    const values = { ...edit, version: editor.querySelector("[data-version]").dataset.version };
    await htmx.ajax("POST", location.href, { source: editor, target: editor, values });
    refocus(edit, focused);
    const said = editor.querySelectorAll("#scores, #faults");
    document.getElementById("announcer").textContent = [...said].map((part) => part.innerText).join(". ");
  }).catch(() => {});
}

function refocus({ source = "", destination = "" }, id) {
  const [[fromTeam, person], [toTeam, other]] = [source.split("/"), destination.split("/")];
  const positions = person ? [`${toTeam || fromTeam}/${person}`, `${fromTeam}/${other}`] : [];
  const candidates = [...positions.map((position) => editor.querySelector(`button[data-position="${position}"]`)), id && document.getElementById(id)];
  (candidates.find((element) => element && !element.disabled) ?? editor.querySelector("button.person"))?.focus({ preventScroll: true });
}

const editOf = ({ edit, source = "", destination = "" }) => ({ action: edit, source, destination });

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-edit]");
  if (button) send(editOf(button.dataset));
});
document.addEventListener("submit", (event) => {
  if (!event.target.dataset.edit) return;
  event.preventDefault();
  send({ ...editOf(event.target.dataset), ...Object.fromEntries(new FormData(event.target, event.submitter)) });
});
document.addEventListener("keydown", (event) => {
  // Enter in a search box would press the form's first button, and replace someone.
  if (event.key === "Enter" && event.target.matches("form[data-edit] input")) event.preventDefault();
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && !event.target.matches("input")) document.getElementById("undo").click();
});

function dropTarget(event) {
  const target = dragged && event.target.closest?.("[data-position]");
  const teamOf = (position) => position.split("/")[0];
  return target && teamOf(target.dataset.position) !== teamOf(dragged) ? target : null;
}

function highlight(target) {
  editor.querySelector(".drop-target")?.classList.remove("drop-target");
  target?.classList.add("drop-target");
}

editor.addEventListener("dragstart", (event) => {
  dragged = event.target.dataset?.position;
  event.dataTransfer.setData("text/plain", event.target.innerText ?? "");
});
editor.addEventListener("dragover", (event) => {
  const target = dropTarget(event);
  highlight(target);
  if (target) event.preventDefault();
});
editor.addEventListener("drop", (event) => {
  event.preventDefault();
  const target = dropTarget(event);
  if (target) send({ action: "place", source: dragged, destination: target.dataset.position });
});
editor.addEventListener("dragend", () => {
  dragged = null;
  highlight(null);
});
