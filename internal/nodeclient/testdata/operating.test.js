import assert from "node:assert/strict";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  DatabaseSmugglerExportOptions, DatabaseSmugglerImportOptions, DeleteByQueryOperation, DeleteDatabasesOperation,
  GetDatabaseNamesOperation, GetStatisticsOperation, IndexDefinition, PutIndexesOperation, RestoreBackupOperation,
  GetPeriodicBackupStatusOperation, OperationCompletionAwaiter, StartBackupOperation, UpdatePeriodicBackupOperation,
} from "ravendb";
import { load, newStore, openStore, saveShop, scenario, watch } from "./fixture.js";

const putIndex = (store) =>
  store.maintenance.send(new PutIndexesOperation(
    Object.assign(new IndexDefinition(), { name: "Totals", maps: new Set(["from o in docs.Orders select new { o.total }"]) })));

const counts = async (store) => {
  const stats = await store.maintenance.send(new GetStatisticsOperation());
  return [stats.countOfDocuments, stats.countOfIndexes];
};

scenario("changes tell of documents, indexes and operations", async (store) => {
  const changes = store.changes();
  await changes.ensureConnectedNow();
  const order = await watch(changes.forDocumentsInCollection("Orders"));
  const index = await watch(changes.forAllIndexes());
  const operation = await watch(changes.forAllOperations());
  await saveShop(store);
  for (const id of ["orders/1", "orders/2", "orders/3"]) {
    const change = await order();
    assert.deepEqual([change.type, change.id], ["Put", id]);
  }
  await putIndex(store);
  assert.deepEqual(await index(), { type: "IndexAdded", name: "Totals" });
  const deleting = await store.operations.send(new DeleteByQueryOperation("from Orders where total = 9"));
  const deleted = await order();
  assert.deepEqual([deleted.type, deleted.id], ["Delete", "orders/3"]);
  assert.equal((await operation((change) => change.state.status === "Completed")).operationId, deleting.id);
});

scenario("an export imports into another database", async (store, t) => {
  await saveShop(store);
  await putIndex(store);
  const folder = await mkdtemp(join(tmpdir(), "corvid-"));
  t.after(() => rm(folder, { recursive: true }));
  const file = join(folder, "shop.ravendbdump");
  await (await store.smuggler.export(new DatabaseSmugglerExportOptions(), file)).waitForCompletion();
  const copy = await newStore(t);
  await (await copy.smuggler.import(new DatabaseSmugglerImportOptions(), file)).waitForCompletion();
  assert.deepEqual(await counts(copy), [5, 1]);
  assert.equal((await load(copy, "companies/2")).city, "Oslo");
});

scenario("a backup restores a deleted database", async (store, t) => {
  await saveShop(store);
  const { taskId } = await store.maintenance.send(
    new UpdatePeriodicBackupOperation({ name: "nightly", fullBackupFrequency: "0 3 29 2 *", localSettings: { folderPath: "nightly" } }));
  const { operationId } = await store.maintenance.send(new StartBackupOperation(true, taskId));
  await new OperationCompletionAwaiter(store.getRequestExecutor(), store.conventions, operationId).waitForCompletion();
  assert.ok((await store.maintenance.send(new GetPeriodicBackupStatusOperation(taskId))).status.lastFullBackup instanceof Date);
  const server = openStore(t, "main").maintenance.server;
  await server.send(new DeleteDatabasesOperation({ databaseNames: [store.database], hardDelete: true }));
  assert.ok(!(await server.send(new GetDatabaseNamesOperation(0, 100))).includes(store.database));
  await (await server.send(new RestoreBackupOperation({ databaseName: "restored", backupLocation: "nightly", type: "Local" }))).waitForCompletion();
  assert.deepEqual(await counts(openStore(t, "restored")), [5, 0]);
});
