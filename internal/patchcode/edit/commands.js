function has(o, key) { return Object.prototype.hasOwnProperty.call(o, key) && o[key] !== undefined; }
function isObject(v) { return v !== null && typeof v === "object" && !Array.isArray(v); }
function need(holds, fault) { if (!holds) throw new Error(fault); }
function clone(v) {
  if (Array.isArray(v)) return v.map(clone);
  if (!isObject(v)) return v;
  var made = {};
  Object.keys(v).forEach(function (key) { made[key] = clone(v[key]); });
  return made;
}
function same(a, b) {
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every(function (v, i) { return same(v, b[i]); });
  if (!isObject(a) || !isObject(b)) return a === b;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every(function (key) { return has(b, key) && same(a[key], b[key]); });
}
function rename(o, from, to) {
  if (has(o, to)) delete o[to];
  // The fields after it are set again, so that it keeps its place.
  var keys = Object.keys(o);
  keys.slice(keys.indexOf(from)).forEach(function (key) {
    if (key === "@metadata" && key !== from) return;
    var v = o[key];
    delete o[key];
    o[key === from ? to : key] = v;
  });
}
function command(o, c) {
  var name = c.name, there = has(o, name), outer = name.split(".")[0];
  need(there || outer === name || !has(o, outer) || !isObject(o[outer]), "a name is no path");
  need(has(c, "absent") ? !there : !has(c, "previous") || there && same(o[name], c.previous), "PrevVal expects another value");
  function list() {
    if (!there) o[name] = [];
    need(Array.isArray(o[name]), name + " is not an array");
    need(c.type === "Add" || !has(c, "position") || c.position < o[name].length, name + " has no such position");
    return o[name];
  }
  function nested(inner) {
    need(isObject(inner), name + " is not an object");
    c.nested.forEach(function (each) { command(inner, each); });
  }
  switch (c.type) {
    case "Set": o[name] = clone(c.value); break;
    case "Default": if (!there) o[name] = clone(c.value); break;
    case "Unset": if (there) delete o[name]; break;
    case "Inc":
      if (!there || o[name] === null) { o[name] = c.value; break; }
      need(typeof o[name] === "number", name + " is not a number");
      need(Math.abs(o[name]) + Math.abs(c.value) <= 9007199254740991, name + " is too large for a script to add to exactly");
      var sum = o[name] + c.value;
      // Rounding to 15 digits makes 0.1 and 0.2 add up to 0.3.
      if (c.value !== 0) o[name] = sum % 1 === 0 ? sum : Number(sum.toPrecision(15));
      break;
    case "Add": list().push(clone(c.value)); break;
    case "Insert": list().splice(c.position, 0, clone(c.value)); break;
    case "Remove":
      if (has(c, "position")) list().splice(c.position, 1);
      else o[name] = list().filter(function (v) { return !same(v, c.value); });
      break;
    case "Modify":
      need(there, name + " is missing");
      if (!Array.isArray(o[name])) nested(o[name]);
      else if (c.all) o[name].forEach(nested);
      else { need(has(c, "position"), name + " is an array"); nested(list()[c.position]); }
      break;
    case "Rename": if (there && c.value !== name) rename(o, name, c.value); break;
    case "Copy": if (there) o[c.value] = clone(o[name]); break;
  }
}
function operation(root, o) {
  function steps(pointer) {
    return pointer.split("/").slice(1).map(function (s) { return s.split("~1").join("/").split("~0").join("~"); });
  }
  function place(container, name, slack) {
    if (isObject(container)) { need(slack || has(container, name), "there is no field " + name); return name; }
    need(Array.isArray(container), "a value has no " + name);
    var i = name === "-" ? container.length : Number(name);
    need((name === "-" || String(i) === name) && i % 1 === 0 && i >= 0 && i < container.length + slack, "there is no position " + name);
    return i;
  }
  function find(path) {
    return path.reduce(function (at, name) { return at === root && name === "@metadata" ? getMetadata(root) : at[place(at, name, 0)]; }, root);
  }
  function change(path, slack, inArray, inObject) {
    var parent = find(path.slice(0, -1));
    (Array.isArray(parent) ? inArray : inObject)(parent, place(parent, path[path.length - 1], slack));
  }
  function store(path, v, slack) {
    if (path.length > 0) return change(path, slack, function (a, i) { a.splice(i, 1 - slack, v); }, function (p, key) { p[key] = v; });
    need(isObject(v), "a document is an object");
    Object.keys(root).forEach(function (key) { if (key !== "@metadata") delete root[key]; });
    Object.keys(v).forEach(function (key) { root[key] = v[key]; });
  }
  function remove(path) {
    need(path.length > 0, "a patch cannot remove the document");
    change(path, 0, function (a, i) { a.splice(i, 1); }, function (p, key) { delete p[key]; });
  }
  var path = steps(o.path);
  switch (o.op) {
    case "add": store(path, clone(o.value), 1); break;
    case "replace": store(path, clone(o.value), 0); break;
    case "remove": remove(path); break;
    case "copy": store(path, clone(find(steps(o.from))), 1); break;
    case "test": need(same(find(path), o.value), "the test expects another value"); break;
    case "move":
      var moved = find(steps(o.from));
      if (o.from === o.path) break;
      need(o.path.indexOf(o.from + "/") !== 0, "a value cannot move into itself");
      remove(steps(o.from));
      store(path, moved, 1);
  }
}
for (var n = 0; n < args.corvidCommands.length; n++) {
  (has(args.corvidCommands[n], "op") ? operation : command)(this, args.corvidCommands[n]);
}
