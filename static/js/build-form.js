// Shows the parts of a build's settings that apply, and adds and removes rows.

// Hidden fields are still sent, but the browser must not refuse the form over one that nobody can see.
function show(part, shown) {
  part.hidden = !shown;
  if (!shown) for (const field of part.querySelectorAll("[required]")) field.required = false;
}

function showWhatApplies() {
  const element = (id) => document.getElementById(id);
  for (const part of document.querySelectorAll("[data-shown-by]")) show(part, element(part.dataset.shownBy).checked);
  for (const part of document.querySelectorAll("[data-hidden-by]")) show(part, !element(part.dataset.hiddenBy).checked);
  for (const part of document.querySelectorAll("[data-if-chosen]")) {
    const chosen = [...element(part.dataset.in).selectedOptions].map((option) => option.value);
    show(part, chosen.length === 0 || chosen.includes(part.dataset.ifChosen));
  }
}

function offerCompetitions(cohorts) {
  const chosen = [...cohorts.selectedOptions].map((option) => option.value);
  for (const choice of document.querySelectorAll("[data-for-cohorts]")) {
    choice.hidden = chosen.length > 0 && !choice.dataset.forCohorts.split(" ").some((cohort) => chosen.includes(cohort));
    if (choice.hidden) choice.querySelector("input").checked = false;
  }
}

function addRow(list) {
  const [template, total] = [list.querySelector("template"), list.querySelector("[name$=TOTAL_FORMS]")];
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
  document.dispatchEvent(new Event("page:changed"));
  template.previousElementSibling.querySelector("input, select").focus();
}

function removeRow(row) {
  row.querySelector("[name$=DELETE]").value = "on";
  show(row, false);
  row.parentElement.querySelector("[data-add-row]").focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) addRow(target.closest("[data-rows]"));
  if (target.matches("[data-remove-row]")) removeRow(target.closest(".form-row"));
});
document.addEventListener("change", ({ target }) => target.name === "cohorts" && offerCompetitions(target));
document.addEventListener("change", showWhatApplies);
showWhatApplies();
