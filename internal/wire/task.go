package wire

// The types of ongoing task that Corvid has.
const (
	TaskBackup      = "Backup"
	TaskReplication = "Replication"
)

// The states of a task, and those of its connection.
const (
	TaskEnabled  = "Enabled"
	TaskDisabled = "Disabled"

	TaskActive    = "Active"
	TaskNotActive = "NotActive"
	TaskReconnect = "Reconnect"
)

// Task is what every ongoing task has.
type Task struct {
	TaskID                          int `json:"TaskId"`
	TaskName, TaskType              string
	TaskState, TaskConnectionStatus string
	ResponsibleNode                 ResponsibleNode
	Error                           string `json:",omitempty"`
}

// AnyTask is a [BackupTask] or a [ReplicationTask].
type AnyTask interface{ Common() Task }

// Common serves [AnyTask].
func (t Task) Common() Task { return t }

// ResponsibleNode runs a task.
type ResponsibleNode struct {
	NodeTag string
	URL     string `json:"NodeUrl"`
}

// OngoingTasks lists a database's, under the names of both RavenDB 5 and later versions.
type OngoingTasks[Listed AnyTask] struct{ OngoingTasks, OngoingTasksList []Listed }

// TaskSaved is the reply to a change of an ongoing task.
type TaskSaved struct {
	TaskID           int `json:"TaskId"`
	RaftCommandIndex int64
	ResponsibleNode  string `json:",omitempty"`
}
