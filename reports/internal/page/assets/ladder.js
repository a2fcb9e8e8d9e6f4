// Draws a sequence of messages as boxes, lifelines and numbered arrows.

const COLUMN = 215, MARGIN = 78, ROW = 32, BOX = 32, CHARACTER = 6.7;

const clip = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);

// Clients stand on the left, a SIP core in the middle, servers on the right, and the partner beyond them.
function ladderParties(messages) {
  const ranks = new Map();
  for (const m of messages) {
    if (!ranks.has(m.from.name)) ranks.set(m.from.name, 0);
    if (!ranks.has(m.to.name) || m.curl) ranks.set(m.to.name, 2);
  }
  const rank = (name) => (name === "SIP core" ? 1 : name === "partner GMS" ? 3 : ranks.get(name));
  return [...ranks.keys()].sort((a, b) => rank(a) - rank(b));
}

function caption(m) {
  const [first, ...rest] = m.head.split("\n", 1)[0].split(" ");
  const words = /^(SIP|HTTP)\//.test(first) ? rest.join(" ") : first;
  return `${m.number}. ${m.protocol.toUpperCase()} ${words || "(nothing)"}`;
}

function actionable(group, label, action) {
  fill(group, { role: "button", tabindex: 0, "aria-label": label }, [svg("title", {}, label)]);
  group.addEventListener("click", action);
  group.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
  return group;
}

// Set-up and clean-up fold into one row each, except for a message with a finding or one that was asked for.
function ladderRows(messages, unfolded) {
  const rows = [];
  for (const m of messages) {
    const folds = ["set-up", "clean-up"].includes(m.phase) && !m.findings.length && !unfolded.has(m.number);
    if (!folds) rows.push({ message: m });
    else if (rows.at(-1)?.folded?.[0].phase === m.phase) rows.at(-1).folded.push(m);
    else rows.push({ folded: [m] });
  }
  return rows;
}

function drawArrow(m, from, to, y, width) {
  const back = to < from ? 9 : -9;
  const notes = [m.frames && "frame " + m.frames, m.retransmission && "retransmitted", m.phase].filter(Boolean).join(", ");
  const flag = m.findings.length ? "✗ " : "";
  const span = Math.max(Math.abs(to - from), COLUMN);
  const kinds = ["arrow", m.phase && "aside", m.retransmission && "repeated", flag && "flagged " + m.findings[0].verdict];
  return svg("g", { class: kinds.filter(Boolean).join(" "), "data-number": m.number },
    svg("rect", { class: "hit", x: 0, y: y - 22, width, height: ROW, rx: 4 }),
    svg("path", { class: "line", d: from === to ? `M${from} ${y - 6}h30v6h-30` : `M${from} ${y}H${to + back}` }),
    svg("path", { class: "tip", d: `M${to} ${y}l${from === to ? 9 : back} -4v8z` }),
    svg("text", { x: (from + to) / 2, y: y - 6 }, flag + clip(caption(m), Math.floor(span / CHARACTER) - (notes ? 8 : 2)),
      notes && svg("tspan", { class: "note" }, ` (${notes})`)));
}

function drawLadder(messages, unfolded, { select, unfold }) {
  const parties = ladderParties(messages), rows = ladderRows(messages, unfolded);
  const x = (name) => MARGIN + parties.indexOf(name) * COLUMN;
  const width = 2 * MARGIN + (parties.length - 1) * COLUMN, height = BOX + (rows.length + 1) * ROW;
  return svg("svg", { class: "ladder", viewBox: `0 0 ${width} ${height}`, width, role: "group", "aria-label": "Message sequence" },
    parties.map((name) => svg("g", { class: "party" },
      svg("title", {}, name),
      svg("path", { d: `M${x(name)} ${BOX}V${height - 6}` }),
      svg("rect", { x: x(name) - 68, y: 1, width: 136, height: BOX }),
      svg("text", { x: x(name), y: 22 }, clip(name, 18)))),
    rows.map(({ message: m, folded }, i) => {
      const y = BOX + (i + 1) * ROW;
      if (m) {
        const label = `${caption(m)}, from ${m.from.name} to ${m.to.name}${m.findings.length ? ", with a finding" : ""}`;
        return actionable(drawArrow(m, x(m.from.name), x(m.to.name), y, width), label, () => select(m.number));
      }
      const numbers = folded.length > 1 ? `${folded[0].number}–${folded.at(-1).number}` : folded[0].number;
      const label = `${numbers}. ${folded[0].phase}`;
      return actionable(svg("g", { class: "fold" },
        svg("rect", { x: 30, y: y - 17, width: width - 60, height: 22, rx: 3 }),
        svg("text", { x: width / 2, y: y - 2 }, label + " ▸")), "Unfold " + label, () => unfold(folded));
    }));
}
