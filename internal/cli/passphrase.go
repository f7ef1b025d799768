package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"corvid/api"
	"corvid/backup"
)

// passphraseVariable is the other way to give one. There is no flag for it, because others can see arguments.
const passphraseVariable = "CORVID_PASSPHRASE"

func addPassphrase(command *cobra.Command) (file *string) {
	return command.Flags().String("passphrase-file", "", "the passphrase is the first line of this `FILE`; or set "+passphraseVariable)
}

// withPassphrase asks on a terminal: first if a new one is wanted, and otherwise once work turns out to need one.
func (a *app) withPassphrase(ctx context.Context, file *string, wantsNew bool, work func(passphrase string) error) error {
	passphrase, err := backup.ReadPassphrase(*file)
	if passphrase = cmp.Or(passphrase, os.Getenv(passphraseVariable)); err == nil && passphrase == "" && wantsNew {
		passphrase, err = a.askNewPassphrase(ctx)
	}
	if err != nil {
		return err
	}
	if err = work(passphrase); !errors.Is(err, api.ErrPassphrase) || passphrase != "" {
		return err
	}
	if !a.interactive() {
		return fmt.Errorf("%w (give it with --passphrase-file or %s)", err, passphraseVariable)
	}
	if passphrase, err = a.askSecret(ctx, "Passphrase: "); err != nil {
		return err
	}
	return work(passphrase)
}

func (a *app) askNewPassphrase(ctx context.Context) (string, error) {
	if !a.interactive() {
		return "", usageError("--encrypt has no terminal to ask on: use --passphrase-file or %s", passphraseVariable)
	}
	first, err := a.askSecret(ctx, "Passphrase: ")
	if err != nil {
		return "", err
	}
	second, err := a.askSecret(ctx, "Once more: ")
	if err == nil && (first != second || first == "") {
		err = usageError("the two passphrases differ or are empty; nothing was written")
	}
	return first, err
}

// askSecret turns the echo back on even if it is interrupted.
func (a *app) askSecret(ctx context.Context, prompt string) (string, error) {
	terminal := int(os.Stdin.Fd())
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	a.tell(prompt)
	defer a.tell("\n")
	var secret []byte
	done := make(chan error, 1)
	go func() {
		var err error
		secret, err = term.ReadPassword(terminal)
		done <- err
	}()
	select {
	case err := <-done:
		return string(secret), err
	case <-ctx.Done():
		return "", errors.Join(ctx.Err(), term.Restore(terminal, state))
	}
}
