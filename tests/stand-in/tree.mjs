// The `tree` parameter of Jenkins' API: `a,b[c,d]{M,N}`.

export function parseTree(text) {
  const tokens = text.match(/\w+|\{\d*,\d*\}|./g);
  const level = () => {
    const fields = [];
    do {
      const field = { name: tokens.shift(), inner: [], range: [] };
      if (!/^\w+$/.test(field.name ?? "")) throw new Error("malformed tree");
      if (tokens[0] === "[" && tokens.shift()) {
        field.inner = level();
        if (tokens.shift() !== "]") throw new Error("malformed tree");
      }
      if (tokens[0]?.startsWith("{"))
        field.range = tokens
          .shift()
          .slice(1, -1)
          .split(",")
          .map((end) => (end ? Number(end) : undefined));
      fields.push(field);
    } while (tokens[0] === "," && tokens.shift());
    return fields;
  };
  return level();
}

/** A property may be a function, which is called only if it is asked for. */
export function prune(object, fields) {
  const kept = { _class: object._class };
  for (const { name, inner, range } of fields.filter(({ name }) => name in object)) {
    const value = typeof object[name] === "function" ? object[name](...range) : object[name];
    kept[name] = Array.isArray(value) ? value.map((member) => prune(member, inner)) : value;
  }
  return kept;
}
