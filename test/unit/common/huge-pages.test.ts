import { expect, test } from 'vitest';
import { hugePageOptions } from '../../../src/common/jvm/huge-pages';

test.for([
  ['always [madvise] never\n', ['-XX:+UseTransparentHugePages']],
  ['[always] madvise never\n', []],
  ['always madvise [never]\n', []],
])('a kernel with the setting %j gets the options %j', ([setting, options]) => {
  expect(hugePageOptions(setting)).toEqual(options);
});
