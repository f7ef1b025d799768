package cli

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"corvid/client"
	"corvid/internal/access"
	"corvid/internal/config"
)

func addAccessFile(command *cobra.Command, file *string) {
	command.Flags().StringVar(file, "access-file", "", "the `FILE` of keys and certificates (default: "+access.FileName+" in the data folder)")
}

func (a *app) accessCommand() *cobra.Command {
	return group("access", "Say who may use this data folder's server", a.addKeyCommand(), a.addCertCommand(), a.accessListCommand(), a.accessRemoveCommand())
}

// onAccessFile sets a command's work. It needs no lock on the data folder, so it works while that is served.
func (a *app) onAccessFile(command *cobra.Command, writes bool, work func(ctx context.Context, file access.File, args []string) error) *cobra.Command {
	var file string
	addAccessFile(command, &file)
	command.RunE = a.action(func(ctx context.Context, args []string) error {
		switch {
		case writes && a.readOnly:
			return usageError("nothing can be changed in read-only mode")
		case file != "":
		case a.remote() || a.memory || a.Data == "":
			return usageError("keys and certificates are managed on the server's own machine: name its --data folder, or an --access-file")
		default:
			file = filepath.Join(a.Data, access.FileName)
		}
		return work(ctx, access.File(file), args)
	})
	return command
}

// addGrant adds the flags, and returns how to read them.
func addGrant(command *cobra.Command) func(name string) access.Grant {
	role := command.Flags().String("role", "", "admin, read-write or read-only")
	databases := command.Flags().StringSlice("databases", nil, "the `NAMES` of the databases, with commas, or '*' for all")
	cobra.CheckErr(command.MarkFlagRequired("role"))
	cobra.CheckErr(command.MarkFlagRequired("databases"))
	return func(name string) access.Grant {
		for i, database := range *databases {
			(*databases)[i] = strings.TrimSpace(database)
		}
		return access.Grant{Name: name, Role: access.Role(*role), Databases: *databases}
	}
}

func (a *app) addKeyCommand() *cobra.Command {
	command := &cobra.Command{Use: "add-key NAME", Short: "Make an API key, and print it this once", Args: arguments(1, 1)}
	grant := addGrant(command)
	return a.onAccessFile(command, true, func(_ context.Context, file access.File, args []string) error {
		key, err := file.AddKey(grant(args[0]))
		if err != nil {
			return err
		}
		if a.errTerminal {
			a.note("This key is shown only now. From now on the server lets in nobody without a key or certificate.")
		}
		_, err = fmt.Fprintln(a.stdout, key)
		return err
	})
}

func (a *app) addCertCommand() *cobra.Command {
	command := &cobra.Command{Use: "add-cert NAME FILE", Short: "Let in the holder of a client certificate (PEM, DER or PFX)", Args: arguments(2, 2)}
	grant := addGrant(command)
	return a.onAccessFile(command, true, func(ctx context.Context, file access.File, args []string) error {
		return a.withCertPassword(ctx, func() error {
			certificate, err := readPublicCertificate(args[1], a.certPassword)
			if err == nil {
				err = file.AddCertificate(grant(args[0]), certificate)
			}
			if err != nil {
				return err
			}
			return printOutcome(a, accessOutcome{args[0]}, fmt.Sprintf("Added the certificate of %s as %s.", certificate.Subject, args[0]))
		})
	})
}

type accessOutcome struct{ Name string }

func readPublicCertificate(path, password string) (*x509.Certificate, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, _ := config.ReadText(path) // a binary file is judged by its bytes
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			content = block.Bytes
			break
		}
	}
	if certificate, err := x509.ParseCertificate(content); err == nil {
		return certificate, nil
	} else if strings.Contains(text, "-----BEGIN ") {
		return nil, usageError("%s holds no certificate that can be read", path)
	}
	withKey, err := client.LoadCertificate(path, "", password)
	if err != nil {
		return nil, err
	}
	return withKey.Leaf, nil
}

type credentialRow struct {
	Name           string
	Kind           access.Kind
	Role           access.Role
	Databases      string
	Added, Expires string
}

func (a *app) accessListCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "List the keys and certificates", Args: arguments(0, 0)}
	return a.onAccessFile(command, false, func(_ context.Context, file access.File, _ []string) error {
		credentials, err := file.List()
		if err != nil {
			return err
		}
		return printList(a, credentials, func(c access.Credential) credentialRow {
			return credentialRow{c.Name, c.Kind, c.Role, strings.Join(c.Databases, ","), a.formatTime(c.Added), a.formatTime(c.Expires)}
		})
	})
}

func (a *app) accessRemoveCommand() *cobra.Command {
	command := &cobra.Command{Use: "remove NAME", Short: "Revoke a key or certificate, also on a running server", Args: arguments(1, 1)}
	return a.onAccessFile(command, true, func(_ context.Context, file access.File, args []string) error {
		if err := file.Remove(args[0]); err != nil {
			return err
		}
		return printOutcome(a, accessOutcome{args[0]}, "Removed "+args[0]+".")
	})
}
