package backup

import (
	"fmt"
	"os"
	"strings"

	"corvid/api"
	"corvid/internal/textenc"
)

// ReadPassphrase takes a file's first line. No file gives no passphrase.
func ReadPassphrase(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	// Windows PowerShell saves UTF-16, whose bytes nobody could type again.
	if content, err = textenc.ToUTF8(content); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	line, _, _ := strings.Cut(string(content), "\n")
	if line = strings.TrimSuffix(line, "\r"); line == "" {
		return "", api.Errorf(api.ErrPassphrase, "the first line of %s, which should be the passphrase, is empty", path)
	}
	return line, nil
}
