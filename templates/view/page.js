"use strict";
// Fills the panels with what the window can show, and turns a selection into a line of a cleaning log.

const COLUMNS = 700, MOST_DOTS = 5000;
const HEADER = "station,sensor,start_utc,stop_utc,reason";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const buffers = [];
const buffer = (number) => (buffers[number] ??= decoded(byId(`array-${number}`).textContent));
const traces = data.traces.map((trace) => ({
  ...trace,
  isDots: "x" in trace,
  get t() { return new Uint32Array(buffer(trace.t)); },
  get y() { return new Float32Array(buffer(trace.y)); },
  get x() { return new Float32Array(buffer(trace.x)); },
}));
const toSeconds = (ms) => ms / 1000 - data.origin_s;
const toMs = (seconds) => 1000 * (seconds + data.origin_s);

function decoded(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text).buffer;
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes.buffer;
}

// The place of the first time that is not before `seconds`.
function firstFrom(times, seconds) {
  let low = 0, high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < seconds) low = middle + 1; else high = middle;
  }
  return low;
}

// The lowest and highest value of each column of the screen, so that no spike is hidden.
function inTime({ t, y, gap_s }, from, until) {
  const width = (until - from) / COLUMNS, reach = gap_s ? 1 : 0, xs = [], ys = [];
  const end = Math.min(firstFrom(t, until) + reach, t.length);
  for (let at = Math.max(firstFrom(t, from) - reach, 0); at < end;) {
    if (gap_s && xs.length && t[at] - t[at - 1] > Math.max(gap_s, width)) {
      xs.push(toMs(t[at]));
      ys.push(NaN);
    }
    let low = at, high = at;
    for (const edge = t[at] + width; at < end && t[at] < edge; at++) {
      if (y[at] < y[low]) low = at;
      if (y[at] > y[high]) high = at;
    }
    for (const place of new Set([Math.min(low, high), Math.max(low, high)])) {
      xs.push(toMs(t[place]));
      ys.push(y[place]);
    }
  }
  return { x: Float64Array.from(xs), y: Float64Array.from(ys) };
}

function dots({ t, x, y }, from, until) {
  const first = firstFrom(t, from), count = firstFrom(t, until) - first;
  const step = Math.max(Math.ceil(count / MOST_DOTS), 1);
  const every = (values) => Float64Array.from({ length: Math.ceil(count / step) }, (_, at) => values[first + at * step]);
  return { x: every(x), y: every(y) };
}

// A panel is built when it first comes into sight, and is kept up to date only while it is.
class Panel {
  constructor(item) {
    this.item = item;
    this.isInSight = false;
  }

  async build(id) {
    const views = await Bokeh.embed.embed_item(this.item, id);
    this.document = [...views][0].model.document;
    [this.window, this.band] = ["window", "band"].map((name) => this.document.get_model_by_name(name));
    this.sources = traces.map((trace) => [trace, this.document.get_model_by_id(trace.source)]).filter(([, source]) => source);
    this.window?.change.connect(() => this.isUpdating || windyield.show(this.window.start, this.window.end));
  }

  update() {
    if (!this.isInSight || !this.sources) return;
    const [start, end] = windyield.window, period = windyield.period;
    if (period) this.band?.setv({ left: period[0], right: period[1], visible: true });
    if (this.drawn === windyield.window) return;
    this.drawn = windyield.window;
    this.isUpdating = true;
    this.window?.setv({ start, end });
    this.isUpdating = false;
    for (const [trace, source] of this.sources) {
      const points = (trace.isDots ? dots : inTime)(trace, toSeconds(start), toSeconds(end));
      // With no point at all, bokeh keeps the old range and drops the legend's symbol.
      source.data = points.x.length ? points : { x: [NaN], y: [NaN] };
    }
  }
}

const windyield = {
  panels: data.panels.map((item) => new Panel(item)),
  window: data.whole,
  dragged: null,
  period: null,
  line: null,

  start() {
    const places = [...byId("panels").children];
    const observer = new IntersectionObserver(async (entries) => {
      const changed = entries.map(({ target, isIntersecting }) => {
        const panel = this.panels[places.indexOf(target)];
        panel.isInSight = isIntersecting;
        return [panel, target.id];
      });
      for (const [panel, id] of changed) {
        if (panel.isInSight) await (panel.built ??= panel.build(id));
        panel.update();
      }
      requestAnimationFrame(() => requestAnimationFrame(() => { document.body.dataset.ready = "true"; }));
    });
    places.forEach((place) => observer.observe(place));
  },

  update() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.panels.forEach((panel) => panel.update()));
  },

  show(start, end) {
    const [first, last] = data.whole, length = Math.min(end - start, last - first);
    start = Math.max(first, Math.min(start, last - length));
    this.window = [start, start + length];
    this.update();
  },

  move(before, after) {
    const [start, end] = this.window;
    this.show(start + before * (end - start), end + after * (end - start));
  },

  // `names` are the sensors of the panel that was dragged in.
  select(one, other, names) {
    if (names.length && !names.includes(byId("sensor").value)) byId("sensor").value = names[0];
    this.dragged = [Math.min(one, other), Math.max(one, other)].map(toSeconds);
    this.describe();
  },

  // The period runs from the first record that starts in the selection to the end of the last.
  describe() {
    if (!this.dragged) return;
    const sensor = byId("sensor").value;
    const own = traces.filter((trace) => "sensor" in trace && (sensor === "All" || trace.sensor === sensor));
    const within = (from, until) => own.map(({ t }) => t.subarray(firstFrom(t, from), firstFrom(t, until)));
    const found = within(...this.dragged).filter((times) => times.length);
    byId("keep").disabled = !found.length;
    if (!found.length) return this.mark(this.dragged, null, "That sensor has no record in the selection.");
    const step = Math.min(...own.map((trace) => trace.step_s));
    const period = [Math.min(...found.map((times) => times[0])), Math.max(...found.map((times) => times.at(-1))) + step];
    const count = within(...period).reduce((sum, times) => sum + times.length, 0);
    const stamps = period.map((seconds) => new Date(toMs(seconds)).toISOString().slice(0, 19).replace("T", " "));
    const cells = [data.station, sensor, ...stamps, byId("reason").value];
    const line = cells.map((cell) => (/[",;\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",");
    this.mark(period, line, `Selected: ${THINNED ? "at least " : ""}${count.toLocaleString("en")} value${count === 1 ? "" : "s"}.`);
  },

  // The new line takes the place of the last one that was not kept.
  mark(period, line, words) {
    const lines = byId("log").value.split("\n").filter((each) => each.trim());
    if (lines.at(-1) === this.line) lines.pop();
    byId("log").value = [...lines, ...(line ? [line] : [])].join("\n") + "\n";
    byId("log").scrollTop = byId("log").scrollHeight;
    byId("selected").textContent = words;
    byId("zoom-in").disabled = false;
    this.line = line;
    this.period = period.map(toMs);
    this.update();
  },

  keep() {
    this.dragged = this.line = null;
    byId("keep").disabled = true;
    byId("selected").textContent = "The line is kept. Select the next period.";
  },

  save() {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([byId("log").value], { type: "text/csv" }));
    link.download = `${data.station}-cleaning-log.csv`;
    link.click();
  },
};

byId("log").value = HEADER + "\n";
byId("sensor").onchange = byId("reason").oninput = () => windyield.describe();
byId("keep").onclick = () => windyield.keep();
byId("save").onclick = () => windyield.save();
byId("zoom-out").onclick = () => windyield.move(-1, 1);
byId("earlier").onclick = () => windyield.move(-0.5, -0.5);
byId("later").onclick = () => windyield.move(0.5, 0.5);
byId("zoom-all").onclick = () => windyield.show(...data.whole);
byId("zoom-in").onclick = () => {
  const [start, end] = windyield.period, margin = (end - start) / 5;
  windyield.show(start - margin, end + margin);
};
windyield.start();
