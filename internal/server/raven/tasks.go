package raven

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// lastBackupTaskID parts the ids of backups from those of peers, which lie above it.
const lastBackupTaskID = 1 << 30

func taskRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/tasks", Need: route.Manage, Handle: listTasks},
		{Method: http.MethodGet, Path: "~/task", Need: route.Manage, Handle: serveTask},
		{Method: http.MethodDelete, Path: "~/admin/tasks", Need: route.Manage, Handle: deleteTask},
		{Method: http.MethodPost, Path: "~/admin/tasks/state", Need: route.Manage, Handle: toggleTask},
	}
}

// ongoingTask is a backup schedule or a peer.
type ongoingTask struct {
	shown  wire.AnyTask
	remove func() error
	toggle func(disable bool) error
}

func responsibleNode(c *route.Call) wire.ResponsibleNode {
	return wire.ResponsibleNode{NodeTag: c.Node.Tag, URL: c.BaseURL()}
}

func replyTaskSaved(c *route.Call, id int) error {
	return route.Reply(c, http.StatusOK, wire.TaskSaved{TaskID: id, RaftCommandIndex: raftIndex, ResponsibleNode: c.Node.Tag})
}

func listTasks(c *route.Call) error {
	backups, backupsErr := backupTasks(c)
	peers, err := replicationTasks(c)
	if err = cmp.Or(backupsErr, err); err != nil {
		return err
	}
	shown := []wire.AnyTask{}
	for _, task := range slices.Concat(backups, peers) {
		shown = append(shown, task.shown)
	}
	return route.Reply(c, http.StatusOK, wire.OngoingTasks[wire.AnyTask]{OngoingTasks: shown, OngoingTasksList: shown})
}

// findTask goes by the id in a parameter, or without one by taskName.
func findTask(c *route.Call, p *params, idParameter string) (found ongoingTask, err error) {
	kind, id, name := p.required("type"), p.number(idParameter, 0), p.text("taskName")
	if name == "" {
		p.required(idParameter)
	}
	var tasks []ongoingTask
	switch {
	case p.err != nil:
		return found, p.err
	case strings.EqualFold(kind, wire.TaskBackup):
		tasks, err = backupTasks(c)
	case strings.EqualFold(kind, wire.TaskReplication):
		tasks, err = replicationTasks(c)
	default:
		return found, wire.Unsupported("ongoing tasks of type " + kind)
	}
	for _, task := range tasks {
		if common := task.shown.Common(); common.TaskID == id || id == 0 && strings.EqualFold(common.TaskName, name) {
			return task, err
		}
	}
	if id != 0 {
		name = p.text(idParameter)
	}
	return found, cmp.Or(err, api.Errorf(api.ErrNotFound, "database %q has no %s task %s", c.DB.Name(), strings.ToLower(kind), name))
}

func serveTask(c *route.Call) error {
	task, err := findTask(c, paramsOf(c), "key")
	if err != nil {
		return orNotFound(c, err)
	}
	return route.Reply(c, http.StatusOK, task.shown)
}

func deleteTask(c *route.Call) error {
	task, err := findTask(c, paramsOf(c), "id")
	if err != nil {
		return err
	} else if err := task.remove(); err != nil {
		return err
	}
	return replyTaskSaved(c, task.shown.Common().TaskID)
}

func toggleTask(c *route.Call) error {
	p := paramsOf(c)
	p.required("disable")
	disable := p.flag("disable")
	task, err := findTask(c, p, "key")
	if err != nil {
		return err
	} else if err := task.toggle(disable); err != nil {
		return err
	}
	return replyTaskSaved(c, task.shown.Common().TaskID)
}
