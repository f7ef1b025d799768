import { test } from "node:test";
import { CreateDatabaseOperation, DocumentStore } from "ravendb";

export class Company {
  constructor(name, city) {
    Object.assign(this, { id: undefined, name, city });
  }
}

export class Order {
  constructor(company, total) {
    Object.assign(this, { id: undefined, company, total, tags: [] });
  }
}

let databases = 0;

// openStore gives a store for a database, which need not exist, until the test ends.
export function openStore(t, database, authOptions) {
  const store = new DocumentStore(process.env.CORVID_URL, database, authOptions).initialize();
  t.after(() => store.dispose());
  return store;
}

export async function newStore(t, authOptions) {
  const store = openStore(t, `shop${++databases}`, authOptions);
  await store.maintenance.server.send(new CreateDatabaseOperation({ databaseName: store.database }));
  return store;
}

// scenario is a test with a database of its own.
export function scenario(name, run) {
  test(name, async (t) => run(await newStore(t), t));
}

// save stores entities, by id, in one batch.
export async function save(store, entities) {
  const session = store.openSession();
  for (const [id, entity] of Object.entries(entities)) {
    await session.store(entity, id);
  }
  await session.saveChanges();
}

export const load = (store, id) => store.openSession().load(id);

export const saveShop = (store) =>
  save(store, {
    "companies/1": new Company("Green Leaf Tea", "Lyon"),
    "companies/2": new Company("Dark Roast", "Oslo"),
    "orders/1": new Order("companies/1", 10),
    "orders/2": new Order("companies/1", 200),
    "orders/3": new Order("companies/2", 9),
  });

// collect gathers a stream's items.
export const collect = (stream) =>
  new Promise((resolve, reject) => {
    const items = [];
    stream.on("data", (item) => items.push(item)).on("error", reject).on("end", () => resolve(items)).resume();
  });

// watch subscribes, and gives a function that waits for the next change which passes a check.
export async function watch(observable) {
  const seen = [];
  let wake = () => {};
  observable.on("data", (change) => {
    seen.push(change);
    wake();
  });
  await observable.ensureSubscribedNow();
  return async (wanted = () => true) => {
    for (;;) {
      while (seen.length) {
        const change = seen.shift();
        if (wanted(change)) return change;
      }
      await new Promise((resolve) => (wake = resolve));
    }
  };
}
