# Each CEL expression of a group is evaluated with each input as `self`. recorded.jsonl has the API server's results.
- schema: &text {type: string, maxLength: 60}
  inputs: ["", a, abcabc, " A b\t", "a,b,,c", äÖ-ß, "😀a😀", "a\"\\\n", "x1y22"]
  expressions:
    - size(self)
    - self.size() + size(bytes(self))
    - self < 'b'
    - self >= 'äÖ-ß'
    - self.contains('bc')
    - self.startsWith('ab') || self.endsWith('c')
    - "'[' + self.trim() + ']'"
    - self.lowerAscii()
    - self.upperAscii()
    - self.charAt(1)
    - self.indexOf('a')
    - self.indexOf('a', 1)
    - self.lastIndexOf('a')
    - self.lastIndexOf('a', 2)
    - self.lastIndexOf('', 4)
    - self.indexOf('a', -1)
    - self.replace('', '-', 2)
    - self.indexOf('')
    - self.substring(1)
    - self.substring(1, 3)
    - self.substring(2, 1)
    - self.split(',').size()
    - self.split(',', 2)[0] + self.split(',', 2)[1]
    - self.split('').size()
    - self.split(',', 0).size()
    - self.replace('a', '$&')
    - self.replace('a', 'x', 1)
    - self.replace('', '-')
    - self.matches('^[a-c]+$')
    - matches(self, r'\d{2}')
    - self.find('[0-9]+')
    - self.findAll('[0-9]+').size()
    - self.findAll('[a-z]', 2).size()
    - self.findAll('b*').size()
    - strings.quote(self)
    - "'%s has %d%%'.format([self, size(self)])"
    - self in ['a', '']
    - "{'a': 1, '': 2}[self]"
    - "{'a': 1}[?self].orValue(0)"
    - optional.ofNonZeroValue(self).hasValue()
    - self == "\x61" || self == '''a,b,,c''' || self == "\u00e4Ö-ß"

- schema: *text
  inputs: ["", "1", "-12", "+3", "007", "1.5", "1e3", " 1", "0x10", "1_0", "true", T, "9223372036854775808", NaN, inf]
  expressions: [int(self), uint(self), double(self) > 1.2, bool(self)]

- schema: {type: integer}
  inputs: [0, 1, -7, 12, 4000000000]
  expressions:
    - self + 1 - 2 * self
    - self * self
    - 12 / self
    - self / 2
    - self % 5
    - -self
    - uint(self) + 1u
    - uint(self) - 1u
    - uint(self) < 2u
    - double(self) / 8.0
    - self < 1.5
    - self >= 1u
    - dyn(self) == 1.0
    - "self > 0 ? 'up' : 'down'"
    - "[5, 6][self]"
    - "[5, 6][?self].hasValue()"
    - "{1: 'a'}[self]"
    - type(self) == int
    - 1 / self == 1 || true
    - 1 / self == 1 && false
    - lists.range(3)[self]
    - optional.of(self).optMap(x, x + 1).value()
    - optional.of(self).optFlatMap(x, [5][?x]).or(optional.of(9)).value()
    - optional.none().value() == self
    - optional.of(self) == optional.of(1)
    - optional.ofNonZeroValue(self).optMap(x, 1 / x).orValue(9)
    - "{'a': [5]}.?a[self].hasValue()"

- schema: {type: number}
  inputs: [0, 1, -1.5, 2.75, 1e-7, 1234567.5, 1e19]
  expressions: [self, int(self), uint(self), self * 2.0 > 5.0, 1.0 / self > 0.0, type(self) == double]

- schema: {type: array, maxItems: 9, items: {type: integer}}
  inputs: [[], [1], [1, 2, 3], [3, 1, 3], [0, -2]]
  expressions:
    - size(self + self)
    - self[0]
    - 3 in self
    - self == [1, 2, 3]
    - self == [1, 2]
    - "self.transformMap(i, x, x) == {0: 1}"
    - self.all(x, x > 0)
    - self.all(x, 4 / x > 0)
    - self.exists(x, 4 / x < 0)
    - self.exists_one(x, x == 3)
    - self.all(x, self.exists_one(y, x == y))
    - self.map(x, x * 2).sum()
    - self.map(x, x > 1, x * 2).sum()
    - self.filter(x, x > 1).size()
    - self.all(i, x, x > i)
    - self.exists(i, x, x == i)
    - self.existsOne(i, x, x == i + 1)
    - self.transformList(i, x, i * x).sum()
    - self.transformList(i, x, i > 0, x).sum()
    - self.transformMap(i, x, x * 2)[1]
    - "self.transformMapEntry(i, x, {x: i}).size()"
    - self.isSorted()
    - self.min()
    - self.max()
    - self.indexOf(3)
    - self.lastIndexOf(3)
    - self.sort()[0]
    - self.sortBy(x, -x)[0]
    - self.reverse()[0]
    - self.distinct().size()
    - self.slice(1, 3).sum()
    - "[self, [4]].flatten().sum()"
    - self.first().orValue(-1)
    - self.last().orValue(-1)
    - sets.contains(self, [1, 3])
    - sets.equivalent(self, [1, 3])
    - sets.intersects(self, [2, 0])

- schema: {type: array, maxItems: 9, items: {type: string, maxLength: 9}}
  inputs: [[], [a], [b, a, ""]]
  expressions: [self.join(), self.join('-'), self.isSorted(), self.max(), "'%s'.format([self])"]

- schema: {type: object, maxProperties: 9, additionalProperties: {type: integer}}
  inputs: [{}, {a: 1}, {a: 2, b__dash__c: 1}, {constructor: 1}]
  expressions:
    - size(self)
    - self.a
    - self['constructor']
    - has(self.a)
    - has(self.b__dash__c)
    - "'constructor' in self"
    - self.?a.orValue(0)
    - "self == {'a': 1}"
    - self.all(key, self[key] == 1)
    - self.exists(key, value, key == 'a' && value == 2)
    - self.filter(key, key != 'a').size()
    - self.transformMap(key, value, value > 1, value).size()

- schema: *text
  inputs: ["0", 90s, 1h30m, -1.5s, 1500ms, 1ns, .5h, 1d, "10", ""]
  expressions:
    - duration(self)
    - duration(self) >= duration('1m')
    - duration(self) + duration('30s') == duration('2m')
    - duration(self).getHours()
    - duration(self).getMinutes()
    - duration(self).getSeconds()
    - duration(self).getMilliseconds()
    - timestamp('2025-01-31T12:00:00Z') - duration(self) - timestamp('2025-01-31T00:00:00Z')

- schema: *text
  inputs: ["2025-01-31T12:34:56Z", "2024-12-31T23:00:00.25-02:00", "2025-01-31", "2025-02-30T00:00:00Z"]
  expressions:
    - int(timestamp(self))
    - timestamp(self) - timestamp('2025-01-01T00:00:00Z')
    - timestamp(self) > timestamp('2025-01-02T00:00:00Z')
    - timestamp(self).getFullYear()
    - timestamp(self).getMonth()
    - timestamp(self).getDate()
    - timestamp(self).getDayOfMonth()
    - timestamp(self).getDayOfWeek()
    - timestamp(self).getDayOfYear()
    - timestamp(self).getHours()
    - timestamp(self).getHours('+05:30')
    - timestamp(self).getMinutes()

- schema: *text
  inputs: ["1", "0", 500m, 1000m, "1.5", 1Gi, 1.5Gi, 1024Mi, 1G, "1e3", -2k, 100u, 512MB, "", " 1", 100E]
  expressions:
    - isQuantity(self)
    - sign(quantity(self))
    - quantity(self).isInteger()
    - quantity(self).asInteger()
    - quantity(self).asApproximateFloat() > 0.7
    - quantity(self) == quantity('1Gi')
    - quantity(self).compareTo(quantity('1'))
    - quantity(self).isLessThan(quantity('1Gi'))
    - quantity(self).add(quantity('500m')).isGreaterThan(quantity('1'))
    - quantity(self).sub(1) == quantity('0')

- schema: *text
  inputs:
    - https://example.com
    - HTTP://user:word@Example.com:8443/a b/c?x=1&x=2&y#top
    - https://example.com#top
    - http://[::1]:80/%41
    - /only/a/path
    - //example.com/a
    - mailto:a@example.com
    - example.com
    - http://a b
    - ""
  expressions:
    - isURL(self)
    - url(self).getScheme()
    - url(self).getHost()
    - url(self).getHostname()
    - url(self).getPort()
    - url(self).getEscapedPath()
    - url(self).getQuery().size()
    - url(self).getQuery()['x'].size()

- schema: *text
  inputs:
    [10.1.2.3, 0.0.0.0, 127.0.0.1, 169.254.0.9, 224.0.0.1, 255.255.255.255, 010.0.0.1, "::", "::1", "FD00:0::1",
     "fe80::1", "fe80::1%eth0", "ff02::1", "::ffff:10.0.0.1", 10.0.0.0/8]
  expressions:
    - isIP(self)
    - ip(self)
    - ip.isCanonical(self)
    - ip(self).family()
    - ip(self).isUnspecified()
    - ip(self).isLoopback()
    - ip(self).isLinkLocalUnicast()
    - ip(self).isLinkLocalMulticast()
    - ip(self).isGlobalUnicast()
    - ip(self) == ip('fd00::1')
    - cidr('10.0.0.0/9').containsIP(self)
    - cidr('fd00::/8').containsIP(ip(self))

- schema: *text
  inputs: [10.0.0.0/8, 10.129.2.3/9, 0.0.0.0/0, 10.0.0.0/33, 10.0.0.0/08, "fd00::1/64", 10.0.0.1]
  expressions:
    - isCIDR(self)
    - cidr(self)
    - cidr(self).ip()
    - cidr(self).masked()
    - cidr(self).prefixLength()
    - cidr(self) == cidr(self).masked()
    - cidr('10.0.0.0/8').containsCIDR(self)

- schema: *text
  inputs: [a-1, 1a, a.b, a-, A_b, example.com/a, "", YQ==, "2025-01-31", "2025-01-31T12:00:00Z", "https://example.com"]
  expressions:
    - format.dns1123Label().validate(self).hasValue()
    - format.dns1123Subdomain().validate(self).hasValue()
    - format.dns1035Label().validate(self).hasValue()
    - format.dns1123LabelPrefix().validate(self).hasValue()
    - format.dns1123SubdomainPrefix().validate(self).hasValue()
    - format.dns1035LabelPrefix().validate(self).hasValue()
    - format.qualifiedName().validate(self).hasValue()
    - format.labelValue().validate(self).hasValue()
    - format.uri().validate(self).hasValue()
    - format.uuid().validate(self).hasValue()
    - format.byte().validate(self).hasValue()
    - format.date().validate(self).hasValue()
    - format.named('datetime').value().validate(self).hasValue()
    - format.named(self).hasValue()

- schema: *text
  inputs: [1.2.3, 1.10.0, 1.2.3-rc.1, 1.2.3-rc.1.1, 1.2.3-2, 1.2.3+build, v1.2, 01.2.3, 1.2.3-01, "1", ""]
  expressions:
    - isSemver(self)
    - isSemver(self, true)
    - semver(self).major() + semver(self).minor() * 10 + semver(self).patch() * 1000
    - semver(self, true).compareTo(semver('1.2.3'))
    - semver(self).isLessThan(semver('1.2.3-rc.1'))
    - semver(self).isGreaterThan(semver('1.2.3-rc.1'))
    - semver(self) == semver('1.2.3')
