// Release builds Corvid for every platform, and writes the archives and their checksums into a folder.
// The version is what Go makes of the checkout: its tag, or else its commit, and whether it has changes.
//
//	go run ./internal/release
package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	platforms := flag.String("platforms", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64", "what to build for")
	flag.Parse()
	log.SetFlags(0)
	if err := release(*out, strings.Split(*platforms, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(out string, platforms []string) (err error) {
	scratch, err := os.MkdirTemp("", "corvid-release-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	archives := map[string][]byte{}
	var sums strings.Builder
	for _, platform := range platforms {
		name, archive, err := build(scratch, platform)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		archives[name] = archive
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print(name)
	}
	// Only now, since a new file in the checkout would mark the later builds as changed.
	archives["checksums.txt"], err = []byte(sums.String()), os.MkdirAll(out, 0o755)
	for name, content := range archives {
		err = errors.Join(err, os.WriteFile(filepath.Join(out, name), content, 0o644))
	}
	return err
}

func build(scratch, platform string) (name string, archive []byte, err error) {
	system, processor, _ := strings.Cut(platform, "/")
	program, pack, extension := "corvid", packTar, ".tar.gz"
	if system == "windows" {
		program, pack, extension = "corvid.exe", packZip, ".zip"
	}
	binary := filepath.Join(scratch, program)
	// The default is spelled out, since GOFLAGS may turn the stamp off.
	compiler := exec.Command("go", "build", "-buildvcs=auto", "-trimpath", "-ldflags=-s -w", "-o", binary, ".")
	compiler.Env, compiler.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	if err := compiler.Run(); err != nil {
		return "", nil, err
	}
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return "", nil, err
	}
	name = strings.Join([]string{"corvid", strings.Trim(info.Main.Version, "()"), system, processor}, "_")
	archive, err = pack([]member{
		{binary, name + "/" + program, 0o755}, {"README.md", name + "/README.md", 0o644}, {"LICENSE", name + "/LICENSE", 0o644},
	})
	return name + extension, archive, err
}
