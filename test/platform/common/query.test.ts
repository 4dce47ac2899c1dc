import { withParameters } from '../../../src/platform/common/query.js';

test.each([
  ['https://a.example/', { code: 'x y' }, 'https://a.example/?code=x+y'],
  ['https://a.example/?a%20b&c=/%E9#top', { code: 'x' }, 'https://a.example/?a%20b&c=/%E9&code=x#top'],
  ['https://a.example/?code=1&b&c%6Fde=2', { code: 'x' }, 'https://a.example/?b&code=x'],
  ['https://a.example/?error=1', { error: undefined }, 'https://a.example/'],
  ['https://a.example/??code&constructor', { code: undefined }, 'https://a.example/??code&constructor'],
  ['com.example.app:/back?a', { state: '&#' }, 'com.example.app:/back?a&state=%26%23'],
])('%s with %j', (url, parameters, expected) => {
  expect(withParameters(url, parameters).href).toBe(expected);
});
