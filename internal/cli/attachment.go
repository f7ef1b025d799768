package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"mime"
	"path/filepath"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/termtext"
)

func (a *app) attachmentCommand() *cobra.Command {
	return group("attachment", "Put, get, list and delete the files attached to a document",
		a.attachmentPutCommand(), reading(a.attachmentGetCommand()), reading(a.attachmentListCommand()), a.attachmentDeleteCommand())
}

func (a *app) attachmentPutCommand() *cobra.Command {
	var contentType string
	var expect expectationFlag
	command := &cobra.Command{
		Use:   "put ID NAME [FILE]",
		Short: "Attach FILE or stdin to a document",
		Args:  arguments(2, 3),
		RunE: a.action(func(ctx context.Context, args []string) error {
			name, path := args[1], pathOrStream(args, 2)
			if len(args) == 2 && a.inTerminal {
				return usageError("give the FILE to attach after its NAME, or pipe it in")
			}
			input, size, err := a.openInput(ctx, path)
			if err != nil {
				return err
			}
			defer input.Close()
			if err := draft.CheckAttachmentSize(size); err != nil {
				return err
			}
			guessed := cmp.Or(mime.TypeByExtension(filepath.Ext(name)), mime.TypeByExtension(filepath.Ext(path)), "application/octet-stream")
			put := api.AttachmentPut{ID: args[0], Name: name, ContentType: cmp.Or(contentType, guessed), Expect: expect.Expectation}
			return a.withDatabase(ctx, func(db api.Database) error {
				result, err := db.PutAttachment(ctx, put, input)
				if err != nil {
					return err
				}
				return a.printWritten(result, fmt.Sprintf("Attached %s to %s", name, result.ID))
			})
		}),
	}
	command.Flags().StringVar(&contentType, "content-type", "", "the media `TYPE` (default: from the extension)")
	addIfMatch(command, &expect)
	return command
}

func (a *app) attachmentGetCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "get ID NAME [FILE]",
		Short: "Write an attachment to FILE or stdout",
		Args:  arguments(2, 3),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			attachment, content, err := db.OpenAttachment(ctx, args[0], args[1])
			if err != nil {
				return err
			}
			defer content.Close()
			switch path := pathOrStream(args, 2); {
			case path != standardStream:
				if err := saveFile(path, content); err != nil {
					return err
				}
				return printOutcome(a, attachment, fmt.Sprintf("Saved %s to %s.", termtext.Bytes(attachment.Size), path))
			case a.outTerminal:
				return usageError("an attachment's bytes could upset the terminal; give a FILE, or pipe them on")
			default:
				_, err := io.Copy(a.stdout, content)
				return err
			}
		}),
	}
}

type attachmentRow struct {
	Name        string
	Size        int64
	ContentType string
	Hash        string
}

func (a *app) attachmentListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list ID",
		Short: "List a document's attachments",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			doc, err := db.Get(ctx, args[0])
			if err != nil {
				return err
			}
			return printList(a, doc.Attachments, func(at api.Attachment) attachmentRow {
				return attachmentRow{at.Name, at.Size, at.ContentType, at.Hash}
			})
		}),
	}
}

func (a *app) attachmentDeleteCommand() *cobra.Command {
	var expect expectationFlag
	command := &cobra.Command{
		Use:   "delete ID NAME",
		Short: "Remove an attachment",
		Args:  arguments(2, 2),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			result, err := db.DeleteAttachment(ctx, api.AttachmentDelete{ID: args[0], Name: args[1], Expect: expect.Expectation})
			if err != nil {
				return err
			}
			return a.printWritten(result, fmt.Sprintf("Removed %s from %s", args[1], result.ID))
		}),
	}
	addIfMatch(command, &expect)
	return command
}
