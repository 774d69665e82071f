import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { CalibrateView } from "./calibrate/calibrate-view.js";
import { FIRST_FORM, withFit } from "./price/form.js";
import { PriceView } from "./price/price-view.js";
import { VerifyView } from "./verify/verify-view.js";

const VIEWS = { price: "Price", calibrate: "Calibrate", verify: "Verify" };
type View = keyof typeof VIEWS;
const NAMES = Object.keys(VIEWS) as View[];

const viewInAddress = (): View => NAMES.find((name) => location.hash === `#${name}`) ?? "price";

/** Every view stays mounted, so that its work goes on, and its input stays, while another is shown. */
function App(): JSX.Element {
  const [view, setView] = useState(viewInAddress);
  const [form, setForm] = useState(FIRST_FORM);
  useEffect(() => {
    const follow = (): void => setView(viewInAddress());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  useEffect(() => {
    document.title = `${VIEWS[view]} · strikewave`;
  }, [view]);

  const contents: Record<View, JSX.Element> = {
    price: <PriceView form={form} onChange={setForm} isShown={view === "price"} />,
    calibrate: (
      <CalibrateView
        onTake={(fit, source) => {
          setForm(withFit(form, fit, source));
          // The button is about to be hidden, which would lose the keyboard's place.
          document.querySelector<HTMLElement>('nav [href="#price"]')?.focus();
          location.hash = "#price";
        }}
      />
    ),
    verify: <VerifyView />,
  };
  return (
    <>
      <header>
        <h1>
          <img src="icon.svg" alt="" /> strikewave
        </h1>
        <nav aria-label="Views">
          {NAMES.map((name) => (
            <a key={name} href={`#${name}`} aria-current={name === view ? "page" : undefined}>
              {VIEWS[name]}
            </a>
          ))}
        </nav>
        <p>
          Runs in your browser. Nothing is uploaded. <a href="licences.txt">Licences</a>
        </p>
      </header>
      <main>
        {NAMES.map((name) => (
          <section key={name} class={`view ${name}`} aria-label={VIEWS[name]} hidden={name !== view}>
            {contents[name]}
          </section>
        ))}
      </main>
    </>
  );
}

document.getElementById("waiting")?.remove();
render(<App />, document.body);
