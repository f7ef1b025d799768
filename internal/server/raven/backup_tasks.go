package raven

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

var errDisabledBackup = wire.Unsupported("disabled backup tasks: delete the task instead")

// taskID is that of a periodic backup, which is a schedule. It follows from the name, or else the folder,
// so that it outlasts a restart. It is at most [lastBackupTaskID].
func taskID(schedule api.Schedule) int {
	sum := sha256.Sum256([]byte(cmp.Or(strings.ToLower(schedule.Name), schedule.Dir)))
	return int(binary.BigEndian.Uint32(sum[:])>>2) + 1
}

func findSchedule(c *route.Call, wanted func(api.Schedule) bool) (*api.ScheduleState, error) {
	list, err := c.DB.Schedules(c.Context())
	if at := slices.IndexFunc(list, func(state api.ScheduleState) bool { return wanted(state.Schedule) }); at >= 0 {
		return &list[at], nil
	}
	return nil, err
}

func scheduleWithID(c *route.Call, id int) (*api.ScheduleState, error) {
	found, err := findSchedule(c, func(schedule api.Schedule) bool { return taskID(schedule) == id })
	if found == nil && err == nil {
		err = api.Errorf(api.ErrNotFound, "database %q has no backup task %d", c.DB.Name(), id)
	}
	return found, err
}

func requiredSchedule(c *route.Call, p *params, parameter string) (*api.ScheduleState, error) {
	p.required(parameter)
	if id := p.number(parameter, 0); p.err == nil {
		return scheduleWithID(c, id)
	}
	return nil, p.err
}

func scheduleOf(configuration wire.BackupConfiguration) (api.Schedule, error) {
	req, err := backupRequest(configuration)
	full, incremental := configuration.FullBackupFrequency, configuration.IncrementalBackupFrequency
	schedule := api.Schedule{Name: cmp.Or(configuration.Name, "Backup to "+req.Dir), Dir: req.Dir, Cron: cmp.Or(incremental, full)}
	switch retention := configuration.RetentionPolicy; {
	case err != nil:
		return schedule, err
	case req.Passphrase != "":
		return schedule, wire.Unsupported("storing a backup's key: schedule it with corvid backup, which reads a passphrase file")
	case retention != nil && !retention.Disabled && retention.MinimumBackupAgeToKeep != "":
		return schedule, wire.Unsupported("removing backups by age: schedule them with corvid backup, which keeps a number of them")
	case configuration.Disabled:
		return schedule, errDisabledBackup
	case schedule.Cron == "":
		return schedule, api.Errorf(api.ErrInvalid, "a periodic backup needs a FullBackupFrequency or an IncrementalBackupFrequency")
	case incremental == "":
		schedule.FullEvery = 1
	default:
		schedule.FullCron = full
	}
	return schedule, nil
}

// putBackupTask replaces the task of the given id, or else any of the same name or folder.
func putBackupTask(c *route.Call) error {
	configuration, err := route.Decode[wire.BackupConfiguration](c)
	if err != nil {
		return err
	}
	schedule, err := scheduleOf(configuration)
	if err != nil {
		return err
	}
	replaced := taskID(schedule)
	if configuration.TaskID != 0 {
		if _, err := scheduleWithID(c, configuration.TaskID); err != nil {
			return err
		}
		replaced = configuration.TaskID
	}
	// Only the backend knows a folder's full path, so a move shows by comparing before and after.
	before, err := c.DB.Schedules(c.Context())
	if err = cmp.Or(err, c.DB.PutSchedule(c.Context(), schedule)); err != nil {
		return err
	}
	after, err := c.DB.Schedules(c.Context())
	for _, old := range before {
		unchanged := slices.ContainsFunc(after, func(now api.ScheduleState) bool { return now.Schedule == old.Schedule })
		moved := slices.ContainsFunc(after, func(now api.ScheduleState) bool { return now.Name == schedule.Name && now.Dir != old.Dir })
		if id := taskID(old.Schedule); unchanged && moved && (id == replaced || id == taskID(schedule)) {
			err = errors.Join(err, c.DB.DeleteSchedule(c.Context(), old.Dir))
		}
	}
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.TaskSaved{TaskID: taskID(schedule), RaftCommandIndex: raftIndex})
}

// backupsOf is empty for a folder that does not exist yet, or that remote callers may not see.
func backupsOf(c *route.Call, state api.ScheduleState) []api.Backup {
	list, _ := c.Backend.Backups(c.Context(), state.Dir)
	return list
}

func backupTask(c *route.Call, state api.ScheduleState) wire.BackupTask {
	local := localBackup(state.Dir, backupsOf(c, state))
	task := wire.BackupTask{
		Task: wire.Task{
			TaskID: taskID(state.Schedule), TaskName: cmp.Or(state.Name, state.Dir), TaskType: wire.TaskBackup, TaskState: wire.TaskDisabled,
			TaskConnectionStatus: wire.TaskNotActive, ResponsibleNode: responsibleNode(c), Error: state.LastError,
		},
		BackupType: "Backup", BackupDestinations: []string{"Local"}, IsEncrypted: state.PassphraseFile != "",
		LastFullBackup: local.LastFullBackup, LastIncrementalBackup: local.LastIncrementalBackup,
	}
	if !state.Paused {
		task.TaskState, task.NextBackup = wire.TaskEnabled, &wire.NextBackup{DateTime: metadataTime(state.Next)}
	}
	if state.Running {
		task.TaskConnectionStatus = wire.TaskActive
	}
	return task
}

func backupTasks(c *route.Call) (tasks []ongoingTask, err error) {
	list, err := c.DB.Schedules(c.Context())
	for _, state := range list {
		shown := backupTask(c, state)
		tasks = append(tasks, ongoingTask{
			shown:  shown,
			remove: func() error { return c.DB.DeleteSchedule(c.Context(), state.Dir) },
			toggle: func(disable bool) error {
				if disable {
					return errDisabledBackup
				} else if state.Paused {
					return c.DB.PutSchedule(c.Context(), state.Schedule)
				}
				return nil
			},
		})
	}
	return tasks, err
}

func serveBackupStatus(c *route.Call) error {
	state, err := requiredSchedule(c, paramsOf(c), "taskId")
	if err != nil {
		return err
	}
	list := backupsOf(c, *state)
	if len(list) == 0 && state.LastError == "" {
		return route.Reply(c, http.StatusOK, wire.BackupStatusReply{})
	}
	local := localBackup(state.Dir, list)
	status := &wire.BackupStatus{
		TaskID: taskID(state.Schedule), BackupType: "Backup", NodeTag: c.Node.Tag, FolderName: state.Dir, LocalBackup: local,
		IsFull: len(list) > 0 && list[len(list)-1].Kind == api.FullBackup, IsEncrypted: state.PassphraseFile != "",
		LastFullBackup: local.LastFullBackup, LastIncrementalBackup: local.LastIncrementalBackup,
	}
	if state.LastError != "" {
		status.Error = &wire.BackupError{Exception: state.LastError, At: metadataTime(state.LastRun)}
	}
	return route.Reply(c, http.StatusOK, wire.BackupStatusReply{Status: status})
}
