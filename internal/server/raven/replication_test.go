package raven_test

import (
	"fmt"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/node"
)

const (
	putConnection = "PUT /admin/connection-strings"
	postTask      = "POST /admin/tasks/external-replication"
)

func newReplicatingClient(t *testing.T, tag string) plainClient {
	return newPlainClientOn(t, node.Options{NodeTag: tag, Background: true, Connect: client.ConnectPeer}, server.Options{})
}

func connection(name, url string) string {
	return fmt.Sprintf(`{"Type":"Raven","Name":%q,"Database":"main","TopologyDiscoveryUrls":[%q]}`, name, url)
}

// sendTo returns the id of the task, which is named Copy.
func (c plainClient) sendTo(other plainClient) string {
	c.Helper()
	c.call(200, putConnection, connection("Other", other.url))
	return c.call(200, postTask, `{"Watcher":{"Name":"Copy","ConnectionStringName":"other"}}`).text("TaskId")
}

func (c plainClient) catchUp() { c.Helper(); c.check(c.db.WaitForPeers(c.Context(), "")) }

func TestReplicationTaskFromStartToEnd(t *testing.T) {
	a, b := newReplicatingClient(t, "A"), newReplicatingClient(t, "B")
	a.store("users/1", `{"N":1.10}`)
	id := a.sendTo(b)
	a.catchUp()
	b.call(200, "GET /docs?id=users/1", "").has("Results.0.N", "1.10")
	task := "GET /task?type=Replication&key=" + id
	a.call(200, task, "").has("[TaskName,TaskState,TaskConnectionStatus,ConnectionStringName,DestinationUrl,DestinationDatabase]",
		`["Copy","Enabled","Active","Other","`+b.url+`","main"]`)
	a.call(200, "GET /task?type=Replication&taskName=copy", "").has("TaskId", id)
	a.call(200, "GET /admin/databases?name=main", "").has("[ExternalReplications.#.TaskId,RavenConnectionStrings.Other.Database]", `[[`+id+`],"main"]`)
	a.call(200, "GET /replication/active-connections", "").has("OutgoingConnections.#.Url", `["`+b.url+`"]`)
	b.call(200, "GET /replication/active-connections", "").has("IncomingConnections.#.SourceTag", `["A"]`)
	if again := a.sendTo(b); again != id {
		t.Fatalf("a repeated request made task %s beside %s", again, id)
	}

	a.call(200, "POST /admin/tasks/state?type=Replication&disable=true&key="+id, "")
	a.store("users/2", "{}")
	a.catchUp()
	a.call(200, task, "").has("TaskState", `"Disabled"`)
	b.call(404, "GET /docs?id=users/2", "")
	a.call(200, "POST /admin/tasks/state?type=Replication&disable=false&key="+id, "")
	a.catchUp()
	b.call(200, "GET /docs?id=users/2", "")

	a.call(200, postTask, `{"Watcher":{"TaskId":`+id+`,"Name":"Late","DelayReplicationFor":"01:00:00"}}`).has("TaskId", id)
	a.call(200, "GET /tasks", "").has("OngoingTasks.#.[TaskName,ConnectionStringName]", `[["Late","Other"]]`)
	if peers, err := a.db.Peers(t.Context()); err != nil || peers[0].Delay.Hours() != 1 {
		t.Fatalf("the changed task is %+v, %v", peers, err)
	}

	const deleteConnection = "DELETE /admin/connection-strings?type=Raven&connectionString=Other"
	a.call(400, deleteConnection, "").says(`peer "Late" goes by it`)
	a.call(200, "DELETE /admin/tasks?type=Replication&id="+id, "")
	a.call(404, task, "")
	a.call(200, deleteConnection, "")
	a.call(200, "GET /admin/connection-strings", "").has("RavenConnectionStrings", "{}")
}

func TestChangingAConnectionStringMovesItsTask(t *testing.T) {
	a, b, c := newReplicatingClient(t, "A"), newReplicatingClient(t, "B"), newReplicatingClient(t, "C")
	a.store("users/1", "{}")
	id := a.sendTo(b)
	a.catchUp()
	a.call(200, putConnection, connection("Other", c.url))
	a.store("users/2", "{}")
	a.catchUp()
	a.call(200, "GET /tasks", "").has("OngoingTasks.#.TaskId", "["+id+"]")
	b.call(200, "GET /docs?startsWith=users/", "").lists(`["users/1"]`)
	c.call(200, "GET /docs?startsWith=users/", "").lists(`["users/1","users/2"]`)
}

func TestBadReplicationRequestsChangeNothing(t *testing.T) {
	a, b := newReplicatingClient(t, "A"), newReplicatingClient(t, "B")
	id := a.sendTo(b)
	for _, bad := range []struct {
		status              int
		request, body, says string
	}{
		{400, putConnection, `{"Type":"Raven","Name":"Other"}`, "needs a Name, a Database"},
		{400, putConnection, connection("Other", "127.0.0.1"), "URL 1"},
		{501, putConnection, `{"Type":"Sql","Name":"Other"}`, "type Sql"},
		{400, postTask, `{}`, "no Watcher"},
		{400, postTask, `{"Watcher":{"Name":"New"}}`, "ConnectionStringName"},
		{400, postTask, `{"Watcher":{"ConnectionStringName":"None"}}`, `connection string "None"`},
		{400, postTask, `{"Watcher":{"TaskId":7,"ConnectionStringName":"Other"}}`, "task 7"},
		{409, postTask, `{"Watcher":{"Name":"Twin","ConnectionStringName":"Other"}}`, `peer "Copy"`},
		{400, postTask, `{"Watcher":{"TaskId":` + id + `,"DelayReplicationFor":"soon"}}`, "DelayReplicationFor"},
		{400, "POST /admin/tasks/state?type=Replication&key=" + id, "", "disable"},
		{400, "DELETE /admin/tasks?type=Backup&id=" + id, "", "no backup task"},
		{501, "POST /admin/tasks/sink-pull-replication", "{}", "pull replication"},
	} {
		a.call(bad.status, bad.request, bad.body).says(bad.says)
	}
	a.call(200, "GET /tasks", "").has("OngoingTasks.#.[TaskName,TaskState,DestinationUrl]", `[["Copy","Enabled","`+b.url+`"]]`)
}

func TestBatchWaitsForReplicas(t *testing.T) {
	a, b := newReplicatingClient(t, "A"), newReplicatingClient(t, "B")
	save := func(status int, id, query string) plainReply {
		t.Helper()
		return a.call(status, "POST /bulk_docs?numberOfReplicasToWaitFor="+query, `{"Commands":[{"Type":"PUT","Id":"`+id+`","Document":{}}]}`)
	}
	a.sendTo(b)
	save(400, "users/1", "2").says("not saved")
	save(201, "users/2", "majority")
	b.call(200, "GET /docs?startsWith=users/", "").lists(`["users/2"]`)

	a.check(a.db.ControlPeer(t.Context(), "", api.PausePeer))
	save(500, "users/3", "1").says("saved, but reached only 0 of 1")
	save(201, "users/4", "1&throwOnTimeoutInWaitForReplicas=false")
	a.call(200, "GET /docs?startsWith=users/", "").lists(`["users/2","users/3","users/4"]`)
}
