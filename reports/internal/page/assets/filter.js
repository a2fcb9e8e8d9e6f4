// Narrows the list of results, and returns a function that sets every filter at once.

function setUpFilters(results) {
  const [search, verdict, label, shown] = ["search", "verdict", "label", "shown"].map((id) => document.getElementById(id));
  const unfiltered = shown.textContent;
  const texts = new Map(results.map((result) => [result, result.textContent.toLowerCase()]));
  let requirement = "";

  function apply() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const classes = verdict.value === "untested" ? ["skipped", "inconclusive", "error"] : [verdict.value];
    const matches = (result) =>
      (!verdict.value || classes.some((name) => result.classList.contains(name))) &&
      (!label.value || result.dataset.labels.split(" ").includes(label.value)) &&
      (!requirement || all(".check", result).some((check) => check.dataset.requirement === requirement)) &&
      words.every((word) => texts.get(result).includes(word));
    for (const result of results) result.hidden = !matches(result);
    const count = results.filter((result) => !result.hidden).length;
    shown.textContent = count === results.length && !requirement ? unfiltered
      : `Filtered: ${count} of ${results.length} results${requirement && " check " + requirement}.`;
  }

  function set(values = new URLSearchParams()) {
    for (const control of [search, verdict, label]) control.value = values.get(control.id) ?? "";
    requirement = values.get("requirement") ?? "";
    apply();
  }

  for (const control of [search, verdict, label]) control.addEventListener("input", apply);
  document.getElementById("clear").addEventListener("click", () => set());
  for (const controls of all(".controls")) controls.hidden = false;
  return set;
}
