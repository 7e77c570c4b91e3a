import { render } from 'preact';
import { keepToken, takeTokenFromAddress } from './api/token.ts';
import { parseRoute, route } from './route.ts';
import { App } from './shell/app.tsx';
import { applyTheme } from './shell/theme.ts';

function readAddress(): void {
  takeTokenFromAddress();
  route.set(parseRoute(location.hash));
}

applyTheme();
keepToken();
readAddress();
addEventListener('hashchange', readAddress);
render(<App />, document.getElementById('app') ?? document.body);
