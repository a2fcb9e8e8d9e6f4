// Ties the parts together: evidence on demand, deep links and printing.

const results = all(".result");
const setFilters = setUpFilters(results);
const messagesOf = await loadTranscripts().catch((error) => {
  document.getElementById("shown").after(html("p", { class: "notice fail" }, `The messages cannot be shown: ${error}`));
  return () => [];
});
const revealers = new Map();

function expand(result) {
  result.open = true;
  if (revealers.has(result)) return;
  const messages = messagesOf(Number(result.dataset.index));
  revealers.set(result, messages.length ? drawEvidence(result, messages) : null);
}

// A link is #ID, #ID@MESSAGE, or filters such as #verdict=fail&label=sip.
function follow() {
  const link = location.hash.slice(1);
  if (link.includes("=")) {
    setFilters(new URLSearchParams(link));
    document.getElementById("scenarios").scrollIntoView();
    return;
  }
  const [id, number] = ([...new URLSearchParams(link).keys()][0] ?? "").split("@");
  const result = results.find((candidate) => candidate.id === id);
  if (!result) return;
  if (result.hidden) setFilters();
  expand(result);
  result.scrollIntoView();
  if (number) revealers.get(result)?.(Number(number));
}

for (const result of results) {
  result.addEventListener("toggle", () => result.open && expand(result));
  if (result.open) expand(result);
}

addEventListener("hashchange", follow);
addEventListener("click", (event) => event.target.closest("a")?.hash === location.hash && follow());
addEventListener("beforeprint", () => {
  const closed = all(".result:is(.fail, .warn, .error):not([open], [hidden]), .clause:not(.clean, [open])");
  for (const details of closed) {
    if (details.matches(".result")) expand(details);
    else details.open = true;
  }
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
});
follow();
document.body.classList.add("ready");
