package cli

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/config"
)

// Secrets have no flags, because others can see arguments.
const (
	apiKeyVariable       = "CORVID_API_KEY"
	certPasswordVariable = "CORVID_CERT_PASSWORD"
)

// source is where databases are, as the flags or a profile say.
type source struct {
	config.Profile
	// name is the profile's, if there is one.
	name         string
	memory       bool
	certPassword string
}

func (s source) remote() bool { return s.URL != "" }

func (a *app) addSourceFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&a.Data, "data", config.DataDir(), "the data `DIR`; "+config.DataVariable+" sets the default")
	flags.StringVar(&a.URL, "url", "", "attach to the Corvid or RavenDB server at this `URL`; commas list a cluster's nodes")
	flags.BoolVar(&a.memory, "memory", false, "work in memory and keep nothing")
	flags.StringVar(&a.name, "profile", "", "use the connection of this `NAME` in the settings file")
	flags.StringVar(&a.database, "db", api.DefaultDatabase, "the database's `NAME`")
	flags.BoolVar(&a.readOnly, "read-only", false, "refuse every change")
	flags.StringVar(&a.APIKeyFile, "api-key-file", "", "the server's API key is in this `FILE`; or set "+apiKeyVariable)
	flags.StringVar(&a.Cert, "cert", "", "present the client certificate in this PEM or PFX `FILE`")
	flags.StringVar(&a.CertKey, "cert-key", "", "the PEM `FILE` with the certificate's private key, if that is apart")
	flags.StringVar(&a.CA, "ca", "", "trust the private authority whose certificate is in this `FILE`")
	flags.BoolVar(&a.FailoverWrites, "failover-writes", false, "let writes go to a later URL while the first is down")
	root.MarkFlagsMutuallyExclusive("data", "url", "memory", "profile")
	cobra.CheckErr(root.MarkPersistentFlagDirname("data"))
	cobra.CheckErr(root.RegisterFlagCompletionFunc("profile", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		settings, _ := config.ReadSettings(config.SettingsFile()) // a faulty file offers nothing
		return settings.ProfileNames(), cobra.ShellCompDirectiveNoFileComp
	}))
}

// settleSource joins the flags, the profile that they name and the environment.
func (a *app) settleSource(command *cobra.Command) error {
	given := command.Flags().Changed
	for flag, value := range map[string]string{"url": a.URL, "profile": a.name} {
		if given(flag) && strings.TrimSpace(value) == "" {
			// Most likely an unset shell variable, which must not fall back to the user's own data.
			return usageError("--%s is empty", flag)
		}
	}
	if a.name != "" {
		profile, err := profileNamed(a.name)
		if err != nil {
			return err
		}
		if a.APIKeyFile != "" {
			profile.APIKey, profile.APIKeyFile = "", a.APIKeyFile
		}
		if a.Cert != "" {
			profile.Cert, profile.CertKey, profile.CertPasswordFile = a.Cert, a.CertKey, ""
		}
		profile.CA, profile.FailoverWrites = cmp.Or(a.CA, profile.CA), a.FailoverWrites || profile.FailoverWrites
		if a.Profile = profile; !given("db") {
			a.database = cmp.Or(profile.Database, a.database)
		}
	}
	a.readOnlyFlag = a.readOnly
	a.readOnly = a.readOnly || a.ReadOnly
	a.ReadOnly, a.certPassword = a.readOnly, os.Getenv(certPasswordVariable)
	if a.APIKeyFile == "" {
		a.APIKey = cmp.Or(a.APIKey, strings.TrimSpace(os.Getenv(apiKeyVariable)))
	}
	return nil
}

func profileNamed(name string) (config.Profile, error) {
	file := config.SettingsFile()
	settings, err := config.ReadSettings(file)
	profile, found := settings.Profiles[name]
	if err != nil || found {
		return profile, err
	}
	known := "none"
	if len(settings.Profiles) > 0 {
		known = strings.Join(settings.ProfileNames(), ", ")
	}
	return profile, usageError("there is no profile %q; %s has %s", name, file, known)
}

// readSecret returns the first line of a file, or what is known already if there is no file.
func readSecret(file, known string) (string, error) {
	if file == "" || known != "" {
		return known, nil
	}
	text, err := config.ReadText(file)
	if err != nil {
		return "", fmt.Errorf("read a secret: %w", err)
	}
	line, _, _ := strings.Cut(strings.TrimLeft(text, "\n"), "\n")
	if strings.TrimSpace(line) == "" {
		return "", usageError("%s is empty", file)
	}
	return line, nil
}
