package client_test

import (
	"os/exec"
	"strings"
	"testing"
)

func TestClientLinksNoStorage(t *testing.T) {
	listed, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(listed), "corvid/api\n") {
		t.Fatalf("go list gave %q, %v", listed, err)
	}
	for name := range strings.FieldsSeq(string(listed)) {
		for _, storage := range []string{"go.etcd.io/bbolt", "github.com/blevesearch/", "corvid/engine", "corvid/index"} {
			if strings.HasPrefix(name, storage) {
				t.Errorf("an application that imports the client would link %s", name)
			}
		}
	}
}
