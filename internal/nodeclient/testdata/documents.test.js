import assert from "node:assert/strict";
import { ConfigureRevisionsOperation, PatchOperation, PatchRequest, RevisionsCollectionConfiguration, RevisionsConfiguration } from "ravendb";
import { Company, Order, collect, load, save, saveShop, scenario } from "./fixture.js";

scenario("a session stores, changes and deletes", async (store) => {
  await save(store, { "companies/1": new Company("Tea ☕", "Lyon") });
  const session = store.openSession();
  const company = await session.load("COMPANIES/1", Company);
  assert.deepEqual([company.id, company.name], ["companies/1", "Tea ☕"]);
  assert.equal(session.advanced.getMetadataFor(company)["@collection"], "Companies");
  company.city = "Oslo";
  await session.saveChanges();
  assert.equal((await load(store, "companies/1")).city, "Oslo");
  await session.delete(company);
  await session.saveChanges();
  assert.equal(await load(store, "companies/1"), null);
});

scenario("a batch with a lost update writes nothing", async (store) => {
  await saveShop(store);
  const slow = store.openSession();
  slow.advanced.useOptimisticConcurrency = true;
  (await slow.load("orders/1")).total = 11;
  await slow.store(new Order("companies/2", 1), "orders/4");
  await save(store, { "orders/1": new Order("companies/1", 12) });
  await assert.rejects(slow.saveChanges(), { name: "ConcurrencyException" });
  assert.equal((await load(store, "orders/1")).total, 12);
  assert.equal(await load(store, "orders/4"), null);
});

scenario("includes and lazy loads save requests", async (store) => {
  await saveShop(store);
  const session = store.openSession();
  const order = await session.include("company").load("orders/3");
  assert.equal((await session.load(order.company)).name, "Dark Roast");
  assert.equal(session.advanced.numberOfRequests, 1);
  const [first, second] = ["orders/1", "orders/2"].map((id) => session.advanced.lazily.load(id));
  assert.deepEqual([(await first.getValue()).total, (await second.getValue()).total], [10, 200]);
  assert.equal(session.advanced.numberOfRequests, 2);
});

scenario("HiLo and identities give ids", async (store) => {
  const session = store.openSession();
  const orders = Array.from({ length: 40 }, (_, n) => new Order("companies/1", n));
  for (const order of orders) await session.store(order);
  const company = new Company("Tea", "Lyon");
  await session.store(company, "companies|");
  await session.saveChanges();
  assert.deepEqual(orders.map((order) => order.id), orders.map((_, n) => `orders/${n + 1}-A`));
  assert.equal(company.id, "companies/1");
});

scenario("patches change parts of a document", async (store) => {
  await saveShop(store);
  const session = store.openSession();
  session.advanced.increment("orders/1", "total", 5);
  session.advanced.patchArray("orders/1", "tags", (tags) => tags.push("gift"));
  await session.saveChanges();
  const request = PatchRequest.forScript("this.total *= args.by");
  request.values = { by: 2 };
  assert.equal((await store.operations.send(new PatchOperation("orders/1", null, request))).status, "Patched");
  const { total, tags } = await load(store, "orders/1");
  assert.deepEqual({ total, tags }, { total: 30, tags: ["gift"] });
});

scenario("a bulk insert comes back as a stream", async (store) => {
  const bulk = store.bulkInsert();
  for (let n = 0; n < 2000; n++) await bulk.store(new Order("companies/1", n), `orders/${n}`);
  await bulk.finish();
  const items = await collect(await store.openSession().advanced.stream("orders/"));
  assert.equal(items.length, 2000);
  assert.ok(items.every((item) => item.id === `orders/${item.document.total}`));
});

scenario("attachments keep their bytes", async (store) => {
  await saveShop(store);
  const content = Buffer.from(Array.from({ length: 300_000 }, (_, n) => n % 251));
  const session = store.openSession();
  session.advanced.attachments.store("orders/1", "scan.bin", content, "application/x-scan");
  await session.saveChanges();
  const found = await store.openSession().advanced.attachments.get("orders/1", "scan.bin");
  assert.deepEqual([found.details.contentType, found.details.size], ["application/x-scan", content.length]);
  assert.ok(Buffer.concat(await collect(found.data)).equals(content));
  session.advanced.attachments.delete("orders/1", "scan.bin");
  await session.saveChanges();
  assert.equal(await session.advanced.attachments.exists("orders/1", "scan.bin"), false);
});

scenario("revisions follow their configuration", async (store) => {
  const configuration = new RevisionsConfiguration();
  configuration.defaultConfig = Object.assign(new RevisionsCollectionConfiguration(), { minimumRevisionsToKeep: 2 });
  await store.maintenance.send(new ConfigureRevisionsOperation(configuration));
  for (const total of [1, 2, 3]) await save(store, { "orders/1": new Order("companies/1", total) });
  const revisions = await store.openSession().advanced.revisions.getFor("orders/1");
  assert.deepEqual(revisions.map((order) => order.total), [3, 2]);
});

scenario("a missing feature is an error that names it", async (store) => {
  await saveShop(store);
  await assert.rejects(store.openSession().countersFor("orders/1").get("views"), /does not support counters/);
});
