package raven

import (
	"cmp"
	"context"
	"net/http"
	"path/filepath"
	"slices"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

type backups struct{ running *operations }

func backupRoutes(running *operations) []route.Route {
	b := backups{running}
	return []route.Route{
		{Method: http.MethodPost, Path: "~/admin/backup", Need: route.Manage, Handle: b.once},
		{Method: http.MethodPost, Path: "~/admin/backup/database", Need: route.Manage, Handle: b.ofTask},
		{Method: http.MethodPost, Path: "/admin/restore/database", Need: route.ManageNode, Handle: b.restore},
		{Method: http.MethodPost, Path: "~/admin/periodic-backup", Need: route.Manage, Handle: putBackupTask},
		{Method: http.MethodGet, Path: "/periodic-backup/status", NamedBy: "name", Need: route.Manage, Handle: serveBackupStatus},
	}
}

// backupRequest takes both of RavenDB's types, since a backup here restores exactly, as a snapshot does.
func backupRequest(configuration wire.BackupConfiguration) (req api.BackupRequest, err error) {
	active := func(to *wire.BackupDestination) bool { return to != nil && !to.Disabled }
	c := configuration
	switch {
	case slices.ContainsFunc([]*wire.BackupDestination{c.S3Settings, c.GlacierSettings, c.AzureSettings, c.FtpSettings, c.GoogleCloudSettings}, active):
		return req, wire.Unsupported("backups to a cloud or over FTP: use LocalSettings")
	case !slices.Contains([]string{"", "Backup", "Snapshot"}, c.BackupType):
		return req, api.Errorf(api.ErrInvalid, "BackupType must be Backup or Snapshot, not %q", c.BackupType)
	case active(c.LocalSettings) && c.LocalSettings.GetBackupConfigurationScript != nil:
		return req, wire.Unsupported("GetBackupConfigurationScript")
	case !active(c.LocalSettings) || c.LocalSettings.FolderPath == "":
		return req, api.Errorf(api.ErrInvalid, "a backup needs LocalSettings with a FolderPath")
	}
	req.Dir = c.LocalSettings.FolderPath
	req.Passphrase, err = passphraseOf(c.BackupEncryptionSettings)
	return req, err
}

func passphraseOf(encryption *wire.BackupEncryption) (string, error) {
	switch {
	case encryption == nil || encryption.EncryptionMode == "None" || *encryption == wire.BackupEncryption{}:
		return "", nil
	case encryption.Key == "" || cmp.Or(encryption.EncryptionMode, "UseProvidedKey") != "UseProvidedKey":
		return "", wire.Unsupported("encrypting a backup other than with UseProvidedKey and a Key")
	}
	return encryption.Key, nil
}

func (b backups) once(c *route.Call) error {
	configuration, err := route.Decode[wire.BackupConfiguration](c)
	if err != nil {
		return err
	}
	req, err := backupRequest(configuration)
	if req.Full = true; err != nil {
		return err
	}
	return b.start(c, req)
}

func (b backups) ofTask(c *route.Call) error {
	p := paramsOf(c)
	_, given := p.given("isFullBackup")
	full := p.flag("isFullBackup") || !given
	schedule, err := requiredSchedule(c, p, "taskId")
	if err != nil {
		return err
	} else if schedule.PassphraseFile != "" {
		return wire.Unsupported("starting an encrypted schedule ahead of its time: send a one-off backup with its key")
	}
	return b.start(c, api.BackupRequest{Dir: schedule.Dir, Full: full})
}

func (b backups) start(c *route.Call, req api.BackupRequest) error {
	started, err := runLater(b.running, c, func(ctx context.Context, progress api.ProgressFunc) (wire.BackupResult, error) {
		req.Progress = progress
		made, err := c.DB.Backup(ctx, req)
		return wire.BackupResult{Documents: wire.Counts{ReadCount: made.Changes}, LocalBackup: localBackup(req.Dir, []api.Backup{made})}, err
	})
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.BackupStarted{OperationStarted: started, ResponsibleNode: c.Node.Tag})
}

// localBackup sums up the backups that can be restored, given oldest first.
func localBackup(dir string, list []api.Backup) wire.LocalBackup {
	local := wire.LocalBackup{BackupDirectory: dir}
	for _, backup := range list {
		if backup.Problem != "" {
			continue
		} else if local.FileName = backup.File; backup.Kind == api.FullBackup {
			local.LastFullBackup = metadataTime(backup.Time)
		} else {
			local.LastIncrementalBackup = metadataTime(backup.Time)
		}
	}
	return local
}

func (b backups) restore(c *route.Call) error {
	configuration, err := route.Decode[wire.RestoreConfiguration](c)
	if err != nil {
		return err
	}
	req, err := restoreRequest(c, configuration)
	if err != nil {
		return err
	}
	started, err := runLater(b.running, c, func(ctx context.Context, progress api.ProgressFunc) (wire.SmugglerResult, error) {
		req.Progress = progress
		restored, err := c.Backend.Restore(ctx, req)
		if err == nil && configuration.SkipIndexes {
			err = deleteAllIndexes(ctx, c.Backend, req.Database)
		}
		return importResult(api.ImportReport{Documents: restored.Documents, LeftOut: restored.LeftOut, Faulty: restored.Faulty}), err
	})
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, started)
}

func restoreRequest(c *route.Call, configuration wire.RestoreConfiguration) (req api.RestoreRequest, err error) {
	req.Dir, req.Database = configuration.BackupLocation, configuration.DatabaseName
	switch req.Passphrase, err = passphraseOf(configuration.BackupEncryptionSettings); {
	case err != nil:
		return req, err
	case cmp.Or(configuration.Type, "Local") != "Local":
		return req, wire.Unsupported("restoring from anywhere but a folder")
	case configuration.EncryptionKey != "":
		return req, wire.Unsupported("encrypted databases")
	case configuration.DataDirectory != "":
		return req, wire.Unsupported("a DataDirectory for one database")
	case req.Dir == "" || req.Database == "":
		return req, api.Errorf(api.ErrInvalid, "a restore needs a BackupLocation and a DatabaseName")
	case configuration.LastFileNameToRestore == "":
		return req, nil
	}
	list, err := c.Backend.Backups(c.Context(), req.Dir)
	for _, backup := range list {
		if backup.File == filepath.Base(configuration.LastFileNameToRestore) && !backup.Time.IsZero() {
			req.Until = backup.Time
			return req, nil
		}
	}
	return req, cmp.Or(err, api.Errorf(api.ErrInvalid, "%s has no readable backup named %q", req.Dir, configuration.LastFileNameToRestore))
}

func deleteAllIndexes(ctx context.Context, backend api.Backend, database string) error {
	db, err := backend.Database(ctx, database)
	if err != nil {
		return err
	}
	indexes, err := db.Indexes(ctx)
	for _, index := range indexes {
		err = cmp.Or(err, db.ControlIndex(ctx, index.Name, api.DeleteIndex))
	}
	return err
}
