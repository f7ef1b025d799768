package index

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"corvid/api"
)

const fileSuffix = ".index"

func shortHash(data []byte) string {
	digest := sha256.Sum256(data)
	return hex.EncodeToString(digest[:8])
}

// hashOf is the same for definitions that differ only in what needs no new build.
func hashOf(definition api.IndexDefinition) string {
	definition.Name, definition.Lock, definition.Priority, definition.Remarks = "", "", "", nil
	encoded, _ := json.Marshal(definition) // strings and maps of them cannot fail
	return shortHash(encoded)
}

// pathOf names a file so that people recognise it, and every file system takes it.
func (m *Manager) pathOf(name, definitionHash string) string {
	if m.dir == "" {
		return ""
	}
	const longest = 48
	readable := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, fold(name))
	unique := shortHash([]byte(fold(name) + "\x00" + definitionHash))
	return filepath.Join(m.dir, readable[:min(len(readable), longest)]+"-"+unique+fileSuffix)
}

// removeOrphans removes the files that a crash left without a definition. One that stays costs
// only space, so failures are not reported.
func (m *Manager) removeOrphans() {
	wanted := map[string]bool{}
	for _, ix := range m.catalog.Load().sorted {
		for _, v := range ix.versions() {
			wanted[v.path] = true
		}
	}
	entries, _ := os.ReadDir(m.dir)
	for _, entry := range entries {
		path := filepath.Join(m.dir, entry.Name())
		if wanted[path] || !strings.HasSuffix(path, fileSuffix) {
			continue
		}
		f, _, err := openFile(path, true)
		if err == nil {
			f.release()
		}
		if !errors.Is(err, api.ErrNewerFormat) {
			_ = os.Remove(path)
		}
	}
}
