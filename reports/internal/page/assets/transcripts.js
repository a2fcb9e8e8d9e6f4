// Unpacks the messages, and returns a function that gives those of one result.

async function loadTranscripts() {
  const packed = atob(document.getElementById("transcripts").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
  const lines = await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).text();
  const transcripts = lines.split("\n").filter(Boolean).map((line) => JSON.parse(line));
  const texts = transcripts.flatMap((transcript) => transcript.texts);
  return (index) => transcripts[index].messages.map((m, i) => ({
    ...m,
    number: i + 1,
    head: texts[m.head],
    body: texts[m.body],
    curl: m.curl?.map((part) => texts[part]).join(""),
    difference: m.difference && { ...m.difference, old: texts[m.difference.old], new: texts[m.difference.new] },
    findings: m.findings ?? (m.problem ? [{ verdict: "warn", text: m.problem }] : []),
  }));
}
