// zod tries `new Function` as it builds a schema, which the page's content security policy forbids. So this module must
// run before any that declares a schema.
import { config } from 'zod';

config({ jitless: true });
