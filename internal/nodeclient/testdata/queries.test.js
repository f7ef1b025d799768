import assert from "node:assert/strict";
import { AbstractJavaScriptIndexCreationTask, DeleteByQueryOperation, PatchByQueryOperation } from "ravendb";
import { Company, Order, collect, saveShop, scenario } from "./fixture.js";

const totals = async (store) => (await store.openSession().query(Order).orderBy("total", "Double").all()).map((order) => order.total);

scenario("queries filter, order, page, project and include", async (store) => {
  await saveShop(store);
  const session = store.openSession();
  let stats;
  const found = await session.query(Order).whereGreaterThan("total", 9).orderByDescending("total", "Double").take(1)
    .include("company").statistics((given) => (stats = given)).all();
  assert.deepEqual([found.map((order) => order.id), stats.totalResults], [["orders/2"], 2]);
  assert.equal((await session.load(found[0].company)).city, "Lyon");
  assert.equal(session.advanced.numberOfRequests, 1);
  assert.deepEqual(await session.query(Company).search("name", "tea").selectFields("city").all(), ["Lyon"]);
  assert.equal(await session.advanced.rawQuery("from Orders where company = $c").addParameter("c", "companies/1").count(), 2);
  await assert.rejects(session.advanced.rawQuery("from Orders where").all(), { name: "InvalidQueryException" });
});

class Orders_ByCompany extends AbstractJavaScriptIndexCreationTask {
  constructor() {
    super();
    this.map(Order, (order) => ({ company: order.company, total: order.total }));
    this.reduce((results) =>
      results.groupBy((entry) => entry.company).aggregate((group) => ({
        company: group.key,
        total: group.values.reduce((sum, entry) => sum + entry.total, 0),
      })),
    );
  }
}

scenario("a map-reduce index follows writes", async (store) => {
  await saveShop(store);
  await store.executeIndex(new Orders_ByCompany());
  const sums = async () =>
    (await store.openSession().query({ indexName: "Orders/ByCompany" }).waitForNonStaleResults().orderBy("company").all()).map((sum) => sum.total);
  assert.deepEqual(await sums(), [210, 9]);
  const session = store.openSession();
  await session.delete("orders/2");
  await session.saveChanges();
  assert.deepEqual(await sums(), [10, 9]);
});

scenario("a query streams", async (store) => {
  await saveShop(store);
  const session = store.openSession();
  const items = await collect(await session.advanced.stream(session.query(Order).whereEquals("company", "companies/1").orderBy("total", "Double")));
  assert.deepEqual(items.map((item) => [item.id, item.document.total]), [["orders/1", 10], ["orders/2", 200]]);
});

scenario("a query patches and deletes", async (store) => {
  await saveShop(store);
  await (await store.operations.send(new PatchByQueryOperation("from Orders where total < 100 update { this.total += 1 }"))).waitForCompletion();
  assert.deepEqual(await totals(store), [10, 11, 200]);
  await (await store.operations.send(new DeleteByQueryOperation("from Orders where total > 10"))).waitForCompletion();
  assert.deepEqual(await totals(store), [10]);
});
