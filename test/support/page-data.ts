import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** What a report page holds, read without a browser. */
export const pageDataOf = (html) =>
  JSON.parse(gunzipSync(Buffer.from(/id="page-data">([^<]*)</.exec(html)[1], 'base64')).toString());

export const pageDataIn = (file) => pageDataOf(readFileSync(file, 'utf8'));
