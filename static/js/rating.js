// The rating form: it saves drafts, counts the points left, and leads to what is missing.

const PAUSE = 600;
const RETRY = 5000;
const form = document.getElementById("ratings");

function isSkipped(member) {
  return Boolean(form.querySelector(`[name="skip-${member}"]`)?.checked);
}

/** Shows and returns what is wrong with a split of points, if anything. */
function countPoints(split) {
  const shares = [...split.querySelectorAll("[data-share]")];
  for (const share of shares) share.hidden = isSkipped(share.dataset.share);
  const inputs = shares.filter((share) => !share.hidden).map((share) => share.querySelector("input"));
  const left = inputs.length ? inputs.reduce((rest, input) => rest - Number(input.value), 100) : 0;
  let error = "";
  if (left > 0) error = interpolate(ngettext("%s point is left to give.", "%s points are left to give.", left), [left]);
  else if (left < 0) error = interpolate(ngettext("That is %s point too many.", "That is %s points too many.", -left), [-left]);
  else if (inputs.some((input) => !input.value)) error = gettext("Give everyone a number, even if it is 0.");
  const status = split.querySelector("[data-left]");
  status.textContent = error || gettext("All 100 points are given.");
  status.className = error ? "bad" : "good";
  return error;
}

function isMissing(question) {
  if (isSkipped(question.closest(".rated").dataset.member)) return false;
  return !question.querySelector(":checked") && !question.querySelector("textarea")?.value.trim();
}

/** Marks every gap, and returns the first. */
function firstGap() {
  const gaps = [...form.querySelectorAll("[data-needed], [data-split]")].filter((part) =>
    part.matches("[data-split]") ? countPoints(part) : isMissing(part),
  );
  for (const gap of gaps.filter((part) => part.matches("[data-needed]"))) {
    const name = gap.closest(".rated").querySelector("h2").textContent;
    gap.querySelector(".field-error").textContent = interpolate(gettext("%s: this still needs an answer."), [name]);
  }
  return gaps[0];
}

function leadTo(gap) {
  gap.querySelector("input, textarea").focus({ preventScroll: true });
  gap.scrollIntoView({ block: "center", behavior: "instant" });
}

function keepDrafts() {
  const state = form.querySelector(".draft-state");
  const failure = form.querySelector(".draft-failed");
  let timer;
  let isSending = false;
  let changes = 0;
  // One at a time, so that an older draft never arrives last.
  let queue = Promise.resolve();

  function saveAfter(delay) {
    clearTimeout(timer);
    timer = setTimeout(() => { queue = queue.then(save); }, delay);
  }

  async function save() {
    if (isSending) return;
    const changesSent = changes;
    let outcome;
    try {
      const request = { method: "POST", body: new FormData(form), signal: AbortSignal.timeout(15000) };
      outcome = await (await fetch(form.dataset.draftUrl, request)).json();
    } catch {
      outcome = { saved: false, message: gettext("Your draft is not saved: you are offline or signed out. Keep this page open, and it tries again.") };
      saveAfter(RETRY);
    }
    if (isSending) return;
    // "Saved" would be untrue of what has changed since.
    state.textContent = outcome.saved && changes === changesSent ? outcome.message : "";
    failure.textContent = outcome.saved ? "" : outcome.message;
    failure.hidden = outcome.saved;
  }

  form.addEventListener("input", () => {
    isSending = false;
    changes += 1;
    state.textContent = "";
    saveAfter(PAUSE);
  });
  form.addEventListener("submit", (event) => {
    const gap = event.submitter?.name !== "later" && firstGap();
    if (gap) {
      event.preventDefault();
      leadTo(gap);
    } else {
      isSending = true;
      clearTimeout(timer);
    }
  });
}

if (form) {
  const countAll = () => form.querySelectorAll("[data-split]").forEach(countPoints);
  form.addEventListener("input", (event) => {
    event.target.closest("[data-needed]")?.querySelector(".field-error").replaceChildren();
    countAll();
  });
  countAll();
  if (form.dataset.draftUrl) keepDrafts();
}
