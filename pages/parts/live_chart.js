// Draws a Plotly figure, and on later calls updates it in place. See live_chart.py.
const LOAD_LIMIT_MS = 20000;
const OFF_SCREEN_DELAY_MS = 500;

function template(element) {
  const page = getComputedStyle(element);
  const grid = "rgba(138, 144, 153, 0.25)";
  const axis = {
    gridcolor: grid,
    zerolinecolor: grid,
    automargin: true,
    tickfont: { size: 12 },
    title: { font: { size: 14 } },
  };
  return {
    layout: {
      font: { family: page.fontFamily, color: page.color },
      paper_bgcolor: "rgba(0, 0, 0, 0)",
      plot_bgcolor: "rgba(0, 0, 0, 0)",
      modebar: { bgcolor: "rgba(0, 0, 0, 0)", color: "#8A9099", activecolor: page.color },
      hovermode: "closest",
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: { ...axis, ticklabelstandoff: 4 },
    },
  };
}

export default function ({ data, parentElement, setStateValue }) {
  const plot = parentElement.querySelector(".fd-live");
  plot.stopWatching?.();
  const figure = JSON.parse(data.figure);
  const began = performance.now();
  plot.style.height = `${figure.layout.height}px`;

  let drawn, timer;
  function draw() {
    clearTimeout(timer);
    const waited = performance.now() - began;
    const { top, bottom, width } = plot.getBoundingClientRect();
    const isOffScreen = top > window.innerHeight || bottom < 0;
    if (!window.Plotly && waited > LOAD_LIMIT_MS) return setStateValue("failed", true);
    // What the visitor can see comes first.
    if (!window.Plotly || (isOffScreen && waited < OFF_SCREEN_DELAY_MS)) {
      timer = setTimeout(draw, 50);
      return;
    }
    const looks = `${width} ${getComputedStyle(plot).color}`;
    if (looks === drawn || !width) return;
    drawn = looks;
    const layout = { ...figure.layout, template: template(plot), width };
    window.Plotly.react(plot, figure.data, layout, data.config);
  }

  // A new width or a new theme needs a redraw. A theme arrives as a new class on the app.
  const [size, theme] = [new ResizeObserver(draw), new MutationObserver(draw)];
  size.observe(plot);
  theme.observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });
  plot.stopWatching = () => {
    clearTimeout(timer);
    size.disconnect();
    theme.disconnect();
  };
  draw();
  return plot.stopWatching;
}
