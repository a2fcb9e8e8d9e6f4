// Shows one message: its findings, its text with the offending parts marked, its differences and its curl line.

const MAX_MARKS = 50, PRINTED_LINES = 14;

// The styles shorten a long mask, and on paper the middle of a long stretch without a mark.
function plain(text) {
  const masks = (lines) => lines.join("").split(/(\*{40,})/).map((part, i) => (i % 2 ? html("span", { class: "mask" }, part) : part));
  const lines = text.split(/(?<=\n)/);
  if (lines.length <= 2 * PRINTED_LINES) return html("span", {}, masks(lines));
  return html("span", {}, masks(lines.slice(0, PRINTED_LINES)),
    html("span", { class: "middle" }, html("span", {}, masks(lines.slice(PRINTED_LINES, -4)))), masks(lines.slice(-4)));
}

function marked(text, parts) {
  const nodes = [];
  let at = 0;
  while (nodes.length < 2 * MAX_MARKS) {
    const [next] = parts.map((part) => ({ part, start: text.indexOf(part, at) }))
      .filter(({ start }) => start >= 0).sort((a, b) => a.start - b.start);
    if (!next) break;
    nodes.push(plain(text.slice(at, next.start)), html("mark", {}, next.part));
    at = next.start + next.part.length;
  }
  return [...nodes, plain(text.slice(at))];
}

function drawCurl(command) {
  const text = html("pre", { class: "curl", tabindex: 0 }, command);
  const copy = button("Copy", async (self) => {
    getSelection().selectAllChildren(text);
    const copied = await navigator.clipboard?.writeText(command).then(() => true, () => false);
    self.textContent = copied ? "Copied" : "Selected: copy it now";
  });
  return html("div", { class: "repeat" }, html("h4", {}, "Repeat with curl", copy), text);
}

function drawMessage(m) {
  const end = (party) => (party.address ? `${party.name} (${party.address})` : party.name);
  const facts = [`${end(m.from)} → ${end(m.to)}`, m.transport.toUpperCase(), `+${m.ms.toFixed(1)} ms`, m.frames && "frame " + m.frames, m.phase, m.retransmission && "retransmitted"];
  const offending = m.findings.map((finding) => finding.offending).filter(Boolean);
  const problem = m.problem && !m.findings.some((finding) => finding.text === m.problem);
  return [
    html("h4", { class: "caption" }, clip(caption(m), 100)),
    html("p", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
    ...m.findings.map((finding) => html("p", { class: "notice " + finding.verdict }, finding.text)),
    problem && html("p", { class: "notice warn" }, m.problem),
    html("pre", { class: "raw", tabindex: 0 }, marked(m.head + m.body, offending)),
    m.difference && html("div", {}, html("h4", {}, m.difference.title), drawDifference(m.difference)),
    m.curl && drawCurl(m.curl),
  ].filter(Boolean);
}

// Adds the ladder and its message pane to a result, and returns a function that opens a message by number.
function drawEvidence(result, messages) {
  const figure = html("div", { class: "figure" });
  const pane = html("div", { class: "message", role: "region", "aria-label": "Message" });
  const unfolded = new Set();
  const arrow = (number) => figure.querySelector(`[data-number="${number}"]`);
  const redraw = () => figure.replaceChildren(drawLadder(messages, unfolded, { select, unfold }));
  function select(number) {
    if (!messages[number - 1]) return;
    if (!arrow(number)) {
      unfolded.add(number);
      redraw();
    }
    for (const other of all(".arrow", figure)) other.setAttribute("aria-pressed", other === arrow(number));
    pane.replaceChildren(...drawMessage(messages[number - 1]));
    const mark = pane.querySelector("mark");
    if (mark) mark.parentElement.scrollTop = mark.offsetTop - 120;
  }
  function unfold(folded) {
    for (const m of folded) unfolded.add(m.number);
    redraw();
    reveal(folded[0].number);
  }
  function reveal(number) {
    select(number);
    arrow(number)?.focus();
  }
  for (const check of all(".check", result)) {
    const numbers = check.dataset.evidence.split(" ").filter(Boolean).map((i) => Number(i) + 1).filter((n) => messages[n - 1]);
    if (!numbers.length) continue;
    check.querySelector("dl").append(html("dt", {}, "messages"), html("dd", {}, numbers.map((n) => button(String(n), () => reveal(n)))));
  }
  result.querySelector(".again").before(html("div", { class: "evidence" }, figure, pane));
  redraw();
  select((messages.find((m) => m.findings.length) ?? messages.find((m) => !m.phase) ?? messages[0]).number);
  return reveal;
}
