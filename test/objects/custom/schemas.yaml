# Each case has the schema of one field, and values of that field under what the API server does with them.
- id: an integer
  schema: {type: integer}
  accepted: [0, -3, 4000000000, null]
  refused: ["1", 1.5, true, [], {}, 1e30]
- id: a number
  schema: {type: number}
  accepted: [1, -1.5]
  refused: ["1.5", false]
- id: a boolean
  schema: {type: boolean}
  accepted: [true, false]
  refused: ["true", 0]
- id: an integer of 32 bits
  schema: {type: integer, format: int32}
  accepted: [2147483647, -2147483648]
  refused: [2147483648, -2147483649]
- id: an integer or a string
  schema: {x-kubernetes-int-or-string: true}
  accepted: [1, 50%]
  refused: [1.5, true, {}, 1e19]
- id: a quantity as generators write it
  schema:
    x-kubernetes-int-or-string: true
    anyOf: [{type: integer}, {type: string}]
    pattern: '^\d+(Mi|Gi)?$'
  accepted: [1, 512Mi]
  refused: [512MB, 0.5]
- id: bounds
  schema: {type: number, minimum: 1, maximum: 3}
  accepted: [1, 3]
  refused: [0.9, 3.1]
- id: exclusive bounds
  schema: {type: integer, minimum: 1, exclusiveMinimum: true, maximum: 3, exclusiveMaximum: true}
  accepted: [2]
  refused: [1, 3]
- id: a multiple
  schema: {type: integer, multipleOf: 5}
  accepted: [0, -10]
  refused: [7]
- id: a multiple of a fraction
  schema: {type: number, multipleOf: 0.1}
  accepted: [0.3, 1.5]
  refused: [0.25, 1]
- id: for a whole number, the limits lose their fractions
  schema: {type: number, minimum: 0.5, maximum: 6.5, exclusiveMaximum: true, multipleOf: 2.5}
  accepted: [0, 2, 2.5]
  refused: [5, 6, 7.5]
- id: a length counts characters
  schema: {type: string, minLength: 2, maxLength: 3}
  accepted: [ab, äöü, 😀😀😀]
  refused: ["", a, 😀, abcd, 12]
- id: a pattern may match anywhere
  schema: {type: string, pattern: 'b+c'}
  accepted: [abbcd]
  refused: [ac, ""]
- id: a pattern in Go's syntax
  schema: {type: string, pattern: '(?i)^[[:alpha:]]\pL*\z'}
  accepted: [Aé, b]
  refused: [é, "a\n", a1]
- id: an enum
  schema: {type: string, enum: [Always, Never]}
  accepted: [Always]
  refused: [always, ""]
- id: an enum of lists
  schema: {type: array, items: {type: integer}, enum: [[1, 2]]}
  accepted: [[1, 2]]
  refused: [[2, 1]]
- id: the size of a list
  schema: {type: array, items: {type: string}, minItems: 1, maxItems: 2}
  accepted: [[a], [a, a]]
  refused: [[], [a, b, c], [1], [null], a]
- id: items that may be null
  schema: {type: array, items: {type: string, nullable: true}}
  accepted: [[null, a]]
- id: a null item takes its default
  schema: {type: array, items: {type: string, default: a}}
  accepted: [[null]]
- id: a set
  schema: {type: array, items: {type: string}, x-kubernetes-list-type: set}
  accepted: [[a, b]]
  refused: [[a, b, a]]
- id: a set of maps
  schema:
    type: array
    x-kubernetes-list-type: set
    items: {type: object, x-kubernetes-map-type: atomic, additionalProperties: {type: integer}}
  accepted: [[{a: 1}, {a: 2}]]
  refused: [[{a: 1, b: 2}, {b: 2, a: 1}]]
- id: the keys of a list count after their defaults
  schema:
    type: array
    x-kubernetes-list-type: map
    x-kubernetes-list-map-keys: [port, protocol]
    items:
      type: object
      required: [port]
      properties: {port: {type: integer}, protocol: {type: string, default: TCP}, name: {type: string}}
  accepted: [[{port: 1}, {port: 1, protocol: UDP}], [{port: 1}, {port: 2}]]
  refused: [[{port: 1, name: a}, {port: 1, protocol: TCP, name: b}], [{name: a}]]
- id: a required field
  schema: {type: object, required: [a], properties: {a: {type: string}}}
  accepted: [{a: ""}]
  refused: [{}, {a: null}]
  dropped: [{a: x, b: y}]
- id: a required field that may be null
  schema: {type: object, required: [a], properties: {a: {type: string, nullable: true}}}
  accepted: [{a: null}]
  refused: [{}]
- id: a default fills a required field, also inside another default
  schema:
    type: object
    required: [a]
    properties:
      a: {type: object, default: {}, properties: {b: {type: integer, default: 1}}}
    x-kubernetes-validations: [{rule: self.a.b == 1}]
  accepted: [{}, {a: null}, {a: {b: null}}]
  refused: [{a: {b: 2}}]
- id: a map
  schema: {type: object, additionalProperties: {type: integer}, minProperties: 1, maxProperties: 2}
  accepted: [{a: 1}, {constructor: 1, __proto__: 2}, {a: 1, b: 2, c: null}]
  refused: [{}, {a: x}, {a: null}, {a: 1, b: 2, c: 3}]
- id: fields are dropped before they are counted
  schema: {type: object, properties: {a: {type: string}}, maxProperties: 1}
  dropped: [{a: x, b: y}]
- id: an object without properties keeps nothing
  schema: {type: object}
  accepted: [{}]
  dropped: [{a: 1}]
- id: unknown fields are kept only where the schema says so
  schema:
    type: object
    x-kubernetes-preserve-unknown-fields: true
    properties: {strict: {type: object, properties: {a: {type: integer}}}}
  accepted: [{other: {any: [null, 1]}}]
  refused: [{strict: {a: x}}]
  dropped: [{strict: {b: 1}}]
- id: anything
  schema: {x-kubernetes-preserve-unknown-fields: true}
  accepted: [1, a, [{a: 1}], {a: {b: 1}}]
- id: an embedded resource
  schema: {type: object, x-kubernetes-embedded-resource: true, x-kubernetes-preserve-unknown-fields: true}
  accepted:
    - {apiVersion: v1, kind: Pod}
    - {apiVersion: a.b/v1, kind: Thing, metadata: {name: Any_Name, labels: {a: b}}, spec: {a: 1}}
  refused:
    - {kind: Pod}
    - {apiVersion: v1}
    - {apiVersion: v1, kind: ""}
    - {apiVersion: a/b/c, kind: Pod}
    - {apiVersion: v1, kind: My Pod}
    - {apiVersion: 1, kind: Pod}
    - {apiVersion: v1, kind: Pod, metadata: {name: a/b}}
    - {apiVersion: v1, kind: Pod, metadata: {namespace: A}}
    - {apiVersion: v1, kind: Pod, metadata: {labels: {a: b c}}}
    - {apiVersion: v1, kind: Pod, metadata: {labels: {a: 1}}}
  dropped:
    - {apiVersion: v1, kind: Pod, metadata: {lables: {a: b}}}
- id: a plain field named metadata is pruned like any other
  schema: {type: object, properties: {metadata: {type: object}}}
  dropped: [{metadata: {name: a}}, {kind: a}]
- id: one of
  schema:
    type: object
    properties: &ab {a: {type: integer}, b: {type: integer}}
    oneOf: [{required: [a]}, {required: [b]}]
  accepted: [{a: 1}, {b: 1}, {a: 1, b: null}]
  refused: [{}, {a: 1, b: 1}]
- id: any of
  schema: {type: object, properties: *ab, anyOf: [{required: [a]}, {required: [b], properties: {b: {minimum: 2}}}]}
  accepted: [{a: 1, b: 1}, {b: 2}, {a: 1, b: 2}]
  refused: [{}, {b: 1}]
- id: all of
  schema: {type: integer, allOf: [{minimum: 1}, {maximum: 2}]}
  accepted: [1, 2]
  refused: [0, 3]
- id: not
  schema: {type: object, properties: *ab, not: {required: [a, b]}}
  accepted: [{}, {a: 1}]
  refused: [{a: 1, b: 1}]
- id: an address of either family
  schema: {type: string, anyOf: [{format: ipv4}, {format: ipv6}]}
  accepted: [10.0.0.1, "::1"]
  refused: [localhost]

- {id: an unknown format, schema: {type: string, format: colour}, accepted: [anything]}
- {id: password, schema: {type: string, format: password}, accepted: [""]}
- id: bsonobjectid
  schema: {type: string, format: bsonobjectid}
  accepted: [507f1f77bcf86cd799439011]
  refused: [507f1f77bcf86cd79943901]
- id: uri
  schema: {type: string, format: uri}
  accepted: ["https://example.com/a?b#c", /path, "mailto:a@example.com"]
  refused: [example.com, "http://a b", ""]
- id: email
  schema: {type: string, format: email}
  accepted: [a.b@example.com, A <a@example.com>]
  refused: [example.com, a@@example.com, a..b@example.com]
- id: hostname
  schema: {type: string, format: hostname}
  accepted: [localhost, web1, a-b.example.com, bücher.example]
  refused: [a_b.example.com, -a.example.com, example.com., 10.0.0.1, "", aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa.example.com]
- id: ipv4
  schema: {type: string, format: ipv4}
  accepted: [10.0.0.1, 010.0.0.1, "::ffff:10.0.0.1"]
  refused: [10.0.0.256, 10.0.0, "::1"]
- id: ipv6
  schema: {type: string, format: ipv6}
  accepted: ["fd00::1"]
  refused: [10.0.0.1, "fe80::1%eth0", "1::2::3"]
- id: cidr
  schema: {type: string, format: cidr}
  accepted: [10.0.0.1/8, "fd00::/128"]
  refused: [10.0.0.0, 10.0.0.0/33]
- id: mac
  schema: {type: string, format: mac}
  accepted: ["02:00:5e:10:00:01", 02-00-5E-10-00-01, 0200.5e10.0001]
  refused: ["02:00:5e:10:00", "02:00-5e:10:00:01"]
- id: uuid
  schema: {type: string, format: uuid}
  accepted: [&v1 123e4567-e89b-12d3-a456-426614174000, 123E4567E89B12D3A456426614174000]
  refused: [123e4567-e89b-12d3-a456]
- {id: uuid3, schema: {type: string, format: uuid3}, accepted: [123e4567-e89b-32d3-0456-426614174000], refused: [*v1]}
- id: uuid4
  schema: {type: string, format: uuid4}
  accepted: [123e4567-e89b-42d3-a456-426614174000]
  refused: [*v1, 123e4567-e89b-42d3-0456-426614174000]
- {id: uuid5, schema: {type: string, format: uuid5}, accepted: [123e4567-e89b-52d3-a456-426614174000], refused: [*v1]}
- id: isbn
  schema: {type: string, format: isbn}
  accepted: [0-8044-2957-X, 978-0-306-40615-7]
  refused: [0-8044-2957-1, 978-0-306-40615-8]
- {id: isbn10, schema: {type: string, format: isbn10}, accepted: [0-8044-2957-X], refused: [978-0-306-40615-7]}
- {id: isbn13, schema: {type: string, format: isbn13}, accepted: [978-0-306-40615-7], refused: [0-8044-2957-X]}
- id: creditcard
  schema: {type: string, format: creditcard}
  accepted: [4111 1111 1111 1111, 5555-5555-5555-4444]
  refused: [4111 1111 1111 1112, 0000 0000 0000 0000]
- {id: ssn, schema: {type: string, format: ssn}, accepted: [000-12-3456], refused: ["000123456"]}
- {id: hexcolor, schema: {type: string, format: hexcolor}, accepted: ["#f80", FF8800], refused: ["#ff88"]}
- id: rgbcolor
  schema: {type: string, format: rgbcolor}
  accepted: ["rgb(255, 136,0)"]
  refused: ["rgb(256,0,0)", "rgb(0,0)"]
- {id: byte, schema: {type: string, format: byte}, accepted: [YQ==, +/+/], refused: [YQ, a b=, ""]}
- {id: date, schema: {type: string, format: date}, accepted: ["2024-02-29"], refused: ["2025-02-29", 2025-1-1]}
- id: date-time
  schema: {type: string, format: date-time}
  accepted: ["2025-01-31T12:00:00Z", "2025-01-31t12:00:00.5+01:00"]
  refused: ["2025-01-31", "2025-01-31T24:00:00Z", "2025-01-31 12:00:00Z", "2025-01-31T12:00:00"]
- {id: duration, schema: {type: string, format: duration}, accepted: [1h30m, -1.5s, "0", 3 days], refused: ["90", soon]}
- {id: k8s-short-name, schema: {type: string, format: k8s-short-name}, accepted: [a-1], refused: [a.b, A, a-]}
- {id: k8s-long-name, schema: {type: string, format: k8s-long-name}, accepted: [a.b], refused: [a..b, a_b]}
