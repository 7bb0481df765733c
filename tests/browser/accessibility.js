// Returns the serious violations that axe finds on the page, as [rule, first element] pairs.
async () => {
  const violations = async (context, options) => {
    const found = await axe.run(context, { resultTypes: ["violations"], reporter: "no-passes", ...options });
    return found.violations
      .filter((each) => ["serious", "critical"].includes(each.impact))
      .map((each) => [each.id, each.nodes[0].html]);
  };

  // Contrast is most of axe's time on a long table, so it is measured on one element of each look.
  const backdrops = new Map([[null, ""]]);
  const backdrop = (element) => {
    if (!backdrops.has(element)) {
      const { backgroundColor, backgroundImage, opacity } = getComputedStyle(element);
      const isClear = backgroundColor === "rgba(0, 0, 0, 0)" && backgroundImage === "none" && opacity === "1";
      backdrops.set(element, backdrop(element.parentElement) + (isClear ? "" : backgroundColor + backgroundImage + opacity));
    }
    return backdrops.get(element);
  };
  const hasText = (element) =>
    element.matches("input, select, textarea") ||
    [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && /[\p{L}\p{N}]/u.test(node.data));
  const samples = new Map();
  for (const element of document.body.querySelectorAll("*")) {
    if (!hasText(element) || !element.checkVisibility()) continue;
    const { color, fontSize, fontWeight } = getComputedStyle(element);
    // axe passes over disabled controls, and cannot judge a single character.
    const exemptions = [element.matches(":disabled"), element.textContent.trim().length > 1];
    const look = [element.tagName, element.className, color, fontSize, fontWeight, backdrop(element), exemptions].join();
    if (!samples.has(look)) samples.set(look, element);
  }

  return [
    ...(await violations(document, { rules: { "color-contrast": { enabled: false } } })),
    ...(await violations([...samples.values()], { runOnly: ["color-contrast"] })),
  ];
}
