// The frame of the console, and which page an address shows.
import { render, type JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ChooseFits } from './pages/compare.js';
import { ComparisonPage } from './pages/comparison.js';
import { FitPage } from './pages/fit.js';
import { FitList } from './pages/fits.js';
import { MeansPage } from './pages/means.js';
import { ModelPage } from './pages/model.js';
import { ModelList } from './pages/models.js';
import { NewFit } from './pages/new-fit.js';
import { RecommendPage } from './pages/recommend.js';

const TABS = [
  ['', 'New fit'],
  ['fits', 'Fits'],
  ['compare', 'Compare'],
  ['models', 'Models'],
] as const;

function Page({ section, name }: { section: string; name: string }): JSX.Element {
  if (section === 'fits') return name ? <FitPage id={name} /> : <FitList />;
  if (section === 'means') return <MeansPage id={name} />;
  if (section === 'recommend') return <RecommendPage id={name} />;
  if (section === 'compare') return <ChooseFits first={name} />;
  if (section === 'comparisons') return <ComparisonPage id={name} />;
  if (section === 'models') return name ? <ModelPage name={name} /> : <ModelList />;
  return <NewFit />;
}

function Console(): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    addEventListener('hashchange', () => {
      setHash(location.hash);
      main.current?.focus();
      scrollTo(0, 0);
    });
  }, []);
  const [, section = '', name = ''] = hash.split('/');
  return (
    <>
      <header>
        <nav>
          <strong>Crosshatch</strong>
          {TABS.map(([path, title]) => (
            <a href={`#/${path}`} aria-current={path === section ? 'page' : undefined}>
              {title}
            </a>
          ))}
          <a href="docs">API</a>
        </nav>
      </header>
      <main ref={main} tabIndex={-1}>
        <Page key={hash} section={section} name={name} />
      </main>
    </>
  );
}

render(<Console />, document.body);
