package client_test

import (
	"os"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/backendtest"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

func attach(t *testing.T, options client.Options) api.Backend {
	t.Helper()
	backend, err := client.Attach(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = backend.Close() })
	return backend
}

func TestContractOnCorvidsRoutes(t *testing.T) {
	backendtest.Run(t, func(t *testing.T) api.Backend {
		return attach(t, client.Options{URLs: []string{servertest.Start(t, server.Options{BackupDir: os.TempDir()})}})
	})
}

func TestContractOnRavenDBsRoutes(t *testing.T) {
	backendtest.Run(t, func(t *testing.T) api.Backend {
		return attach(t, client.Options{URLs: []string{servertest.Start(t, server.Options{RavenOnly: true})}})
	})
}
