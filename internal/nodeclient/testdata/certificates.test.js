import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Order, load, newStore, openStore, save, watch } from "./fixture.js";

const read = (name) => readFileSync(join(process.env.CORVID_CERTIFICATES, name), "utf8");
const as = (name) => ({ type: "pem", certificate: read(`${name}.crt`) + read(`${name}.key`), ca: read("server.crt") });

test("a certificate gives the rights of its role", async (t) => {
  const admin = await newStore(t, as("admin"));
  const reader = openStore(t, admin.database, as("read-only"));
  const changes = reader.changes();
  await changes.ensureConnectedNow();
  const next = await watch(changes.forAllDocuments());
  await save(admin, { "orders/1": new Order("companies/1", 10) });
  assert.equal((await next()).id, "orders/1");
  await assert.rejects(save(reader, { "orders/1": new Order("companies/1", 0) }), { name: "AuthorizationException" });
  assert.equal((await load(reader, "orders/1")).total, 10);
});

test("an unknown certificate is refused", async (t) => {
  await assert.rejects(load(openStore(t, "main", as("stranger")), "orders/1"), { name: "AuthorizationException" });
});
