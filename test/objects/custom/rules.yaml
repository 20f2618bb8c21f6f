# Cases of `x-kubernetes-validations`, in the form of schemas.yaml. `changes` holds pairs of an old and a new value.
- id: a rule over two fields
  schema:
    type: object
    properties: {min: {type: integer}, max: {type: integer}}
    x-kubernetes-validations: [{rule: self.min <= self.max}]
  accepted: [{min: 1, max: 1}]
  refused: [{min: 2, max: 1}, {min: 1}]
- id: null counts as not set
  schema:
    type: object
    properties: {a: {type: string, nullable: true}, b: {type: string}}
    x-kubernetes-validations: [{rule: has(self.a) != has(self.b)}]
  accepted: [{a: ""}, {a: null, b: x}]
  refused: [{}, {a: x, b: x}, {a: null}]
- id: a rule is not applied to null
  schema: {type: string, nullable: true, x-kubernetes-validations: [{rule: self == 'a'}]}
  accepted: [null, a]
  refused: [b]
- id: a failure does not count where the other operand decides
  schema:
    type: object
    properties: {a: {type: integer}, b: {type: boolean}}
    x-kubernetes-validations: [{rule: self.a > 0 || self.b}]
  accepted: [{b: true}, {a: 1}]
  refused: [{b: false}, {a: 0}]
- id: names that are escaped
  schema:
    type: object
    properties: {x-y: {type: integer}, namespace: {type: integer}, a.b/c: {type: integer}, d__e: {type: integer}}
    x-kubernetes-validations:
      - rule: self.x__dash__y + self.__namespace__ + self.a__dot__b__slash__c + self.d__underscores__e == 4
  accepted: [{x-y: 1, namespace: 1, a.b/c: 1, d__e: 1}]
  refused: [{x-y: 2, namespace: 1, a.b/c: 1, d__e: 1}]
- id: a reserved word as a name
  schema:
    type: object
    properties: {namespace: {type: string}}
    x-kubernetes-validations: [{rule: has(self.namespace) && self.namespace == 'a'}]
  accepted: [{namespace: a}]
  refused: [{namespace: b}]
- id: rules on items and on the values of a map
  schema:
    type: array
    maxItems: 9
    items:
      type: object
      maxProperties: 9
      additionalProperties: {type: integer, x-kubernetes-validations: [{rule: self % 2 == 0}]}
  accepted: [[{a: 2}, {}]]
  refused: [[{a: 2}, {b: 3}]]
- id: an integer or a string in a rule
  schema:
    x-kubernetes-int-or-string: true
    x-kubernetes-validations: [{rule: "type(self) == string ? self.endsWith('%') : self < 10"}]
  accepted: [9, 50%]
  refused: [10, "9"]
- id: an integer or a string that is taken for an integer
  schema: {x-kubernetes-int-or-string: true, x-kubernetes-validations: [{rule: self > 0}]}
  accepted: [1]
  refused: [0, 50%]
- id: a whole number in a field of doubles
  schema: {type: number, x-kubernetes-validations: [{rule: self / 2.0 == 0.5}]}
  accepted: [1]
  refused: [1.5]
- id: the order of a set does not count
  schema:
    type: object
    properties:
      set: {type: array, maxItems: 9, items: {type: integer}, x-kubernetes-list-type: set}
      list: {type: array, maxItems: 9, items: {type: integer}}
    x-kubernetes-validations:
      - rule: "!has(self.set) || self.set == [1, 2] && self.set + [2, 3] == [3, 2, 1]"
      - rule: "!has(self.list) || self.list == [1, 2]"
  accepted: [{set: [2, 1]}, {list: [1, 2]}]
  refused: [{set: [1, 3]}, {list: [2, 1]}]
- id: formats become durations, times and bytes
  schema:
    type: object
    properties:
      wait: {type: string, format: duration}
      day: {type: string, format: date}
      end: {type: string, format: date-time}
      key: {type: string, format: byte, maxLength: 99}
    x-kubernetes-validations:
      - rule: "!has(self.wait) || self.day + self.wait < self.end"
      - rule: "!has(self.key) || size(self.key) == 1"
  accepted: [{wait: 11h, day: "2025-01-31", end: "2025-01-31T12:00:00Z"}, {key: YQ==}]
  refused: [{wait: 1 day, day: "2025-01-31", end: "2025-01-31T12:00:00Z"}, {key: YWI=}, {key: +w==}]
- id: a rule reads an embedded resource
  schema:
    type: object
    x-kubernetes-embedded-resource: true
    x-kubernetes-preserve-unknown-fields: true
    x-kubernetes-validations: [{rule: self.kind == 'Pod' && self.metadata.name.startsWith('a')}]
  accepted: [{apiVersion: v1, kind: Pod, metadata: {name: ab}}]
  refused: [{apiVersion: v1, kind: Pod, metadata: {name: b}}]

- id: a field that cannot change
  schema: {type: string, maxLength: 9, x-kubernetes-validations: &same [{rule: self == oldSelf}]}
  accepted: [a]
  changes:
    accepted: [[a, a], [null, a], [a, null]]
    refused: [[a, b]]
- id: a field that cannot be removed
  schema:
    type: object
    properties: {a: {type: integer}}
    x-kubernetes-validations: [{rule: "!has(oldSelf.a) || has(self.a)"}]
  changes:
    accepted: [[{}, {a: 1}], [{a: 1}, {a: 2}]]
    refused: [[{a: 1}, {}], [{a: 1}, {a: null}]]
- id: a change is judged after the defaults
  schema: {type: object, properties: {a: {type: integer, default: 1, x-kubernetes-validations: *same}}}
  changes:
    accepted: [[{}, {a: 1}], [{a: 1}, {}]]
    refused: [[{}, {a: 2}], [{a: 2}, {}]]
- id: a change is judged after pruning
  schema: {type: object, properties: {a: {type: integer}}, x-kubernetes-validations: *same}
  changes:
    dropped: [[{a: 1}, {a: 1, b: 2}]]
    refused: [[{a: 1}, {}]]
- id: a number that only grows
  schema: {type: integer, x-kubernetes-validations: [{rule: self >= oldSelf}]}
  changes: {accepted: [[1, 2]], refused: [[2, 1]]}
- id: a rule about changes also holds when nothing changes
  schema:
    type: object
    properties: {turn: {type: integer, x-kubernetes-validations: [{rule: self > oldSelf}]}, b: {type: integer}}
  changes:
    accepted: [[{turn: 1}, {turn: 2}]]
    refused: [[{turn: 1}, {turn: 1, b: 1}]]
- id: items are paired by their keys
  schema:
    type: array
    maxItems: 9
    x-kubernetes-list-type: map
    x-kubernetes-list-map-keys: [id]
    items:
      type: object
      required: [id]
      properties: {id: {type: integer}, size: {type: integer, x-kubernetes-validations: *same}}
  changes:
    accepted:
      - [[{id: 1, size: 1}, {id: 2, size: 2}], [{id: 2, size: 2}, {id: 1, size: 1}]]
      - [[{id: 1, size: 1}], [{id: 2, size: 2}]]
    refused:
      - [[{id: 1, size: 1}, {id: 2, size: 2}], [{id: 2, size: 1}]]
- id: the values of a map are paired by their keys
  schema: {type: object, maxProperties: 9, additionalProperties: {type: integer, x-kubernetes-validations: *same}}
  changes: {accepted: [[{a: 1}, {b: 2}]], refused: [[{a: 1}, {a: 2}]]}
- id: a set that may be reordered
  schema:
    {type: array, maxItems: 9, items: {type: integer}, x-kubernetes-list-type: set, x-kubernetes-validations: *same}
  changes: {accepted: [[[1, 2], [2, 1]]], refused: [[[1, 2], [1]]]}
- id: an optional old self also holds at creation
  schema:
    type: integer
    x-kubernetes-validations: [{rule: "oldSelf.hasValue() ? self >= oldSelf.value() : self == 0", optionalOldSelf: true}]
  accepted: [0]
  refused: [1]
  changes: {accepted: [[0, 1], [null, 0]], refused: [[0, -1], [null, 1]]}
- id: a plain rule holds for an update too
  schema: {type: integer, x-kubernetes-validations: [{rule: self < 3}]}
  changes: {accepted: [[1, 2]], refused: [[1, 3]]}
- id: a rule that names oldSelf only in a string
  schema: {type: string, x-kubernetes-validations: [{rule: self != 'oldSelf'}]}
  accepted: [a]
  refused: [oldSelf]
