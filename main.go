// Corvid is a terminal studio with a RavenDB-style document database inside it.
package main

import (
	"os"

	"corvid/internal/cli"
)

func main() { os.Exit(cli.Main()) }
