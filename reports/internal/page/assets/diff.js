// Compares two XML documents as text, one element to a line, whatever their own layout.

const DIFF_CONTEXT = 2;
const DIFF_CELLS = 4e6; // past this the changed part is shown whole

function xmlLines(text) {
  const lines = [];
  let depth = 0;
  // A part is an element that holds only text, a tag, or text.
  for (const token of text.match(/<[^/<>][^<>]*(?<!\/)>[^<]*<\/[^<>]*>|<[^<>]*>?|[^<]+/g) ?? []) {
    const part = token.trim();
    if (!part) continue;
    if (part.startsWith("</")) depth = Math.max(0, depth - 1);
    lines.push({ text: part, depth: Math.min(depth, 20) });
    if (/^<[^/?!]/.test(part) && !part.endsWith("/>") && !part.includes("</")) depth++;
  }
  return lines;
}

// Gives every line of a and b a sign, by their longest common subsequence.
function diffLines(a, b) {
  const signed = (sign) => (line) => ({ ...line, sign });
  let start = 0, end = 0;
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start].text === b[start].text) start++;
  while (start + end < shorter && a.at(-1 - end).text === b.at(-1 - end).text) end++;
  const x = a.slice(start, a.length - end), y = b.slice(start, b.length - end);
  const middle = [];
  let i = 0, j = 0;
  if (x.length * y.length <= DIFF_CELLS) {
    const common = Array.from({ length: x.length + 1 }, () => new Uint16Array(y.length + 1));
    for (let p = x.length - 1; p >= 0; p--) {
      for (let q = y.length - 1; q >= 0; q--) {
        common[p][q] = x[p].text === y[q].text ? common[p + 1][q + 1] + 1 : Math.max(common[p + 1][q], common[p][q + 1]);
      }
    }
    while (i < x.length && j < y.length) {
      if (x[i].text === y[j].text) {
        middle.push(signed(" ")(x[i++]));
        j++;
      } else if (common[i + 1][j] >= common[i][j + 1]) middle.push(signed("-")(x[i++]));
      else middle.push(signed("+")(y[j++]));
    }
  }
  return a.slice(0, start).map(signed(" "))
    .concat(middle, x.slice(i).map(signed("-")), y.slice(j).map(signed("+")), a.slice(a.length - end).map(signed(" ")));
}

function drawDifference(difference) {
  if (difference.old === difference.new) return html("p", { class: "quiet" }, "No difference.");
  const lines = diffLines(xmlLines(difference.old), xmlLines(difference.new));
  const changed = (line) => line.sign !== " ";
  if (!lines.some(changed)) return html("p", { class: "quiet" }, "Only white space between the tags differs.");
  const near = lines.map((_, i) => lines.slice(Math.max(0, i - DIFF_CONTEXT), i + DIFF_CONTEXT + 1).some(changed));
  return html("pre", { class: "diff" }, lines.map((line, i) => {
    if (!near[i]) return (i === 0 || near[i - 1]) && html("span", {}, "  …");
    return html({ "+": "ins", "-": "del", " ": "span" }[line.sign], {}, line.sign + " " + "  ".repeat(line.depth) + line.text);
  }));
}
