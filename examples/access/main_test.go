package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/testkit/kit"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func saved(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// access returns the output with " / " between its lines, or else the error.
func access(t *testing.T, input, command string, flags ...string) string {
	out, _, err := cli.Capture(t.Context(), run, input, append(flags, strings.Fields(command)...)...)
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.ReplaceAll(strings.TrimSpace(out), "\n", " / ")
}

func TestTour(t *testing.T) {
	kit.Mentions(t, access(t, "", ""),
		"> check user:anne viewer document:roadmap / allowed",
		"user:* / but not user:dora",
		"+ user:beth blocked document:roadmap / - user:beth viewer document:roadmap / >",
		"> check user:anne viewer document:roadmap / denied")
}

func TestCommands(t *testing.T) {
	for command, want := range map[string]string{
		"check user:zoe viewer document:handbook":                                    "allowed",
		"check user:dora viewer document:handbook":                                   "denied",
		"check user:dora viewer document:roadmap user:dora member group:design":      "allowed",
		"check group:design#member viewer document:roadmap":                          "allowed",
		"users group#member viewer folder:plans":                                     "group:design#member / group:staff#member",
		"users user publisher document:roadmap":                                      "user:carl",
		"objects user:dora viewer document":                                          "",
		"explain user:zoe viewer document:handbook":                                  "tuple user:* viewer document:handbook / so    user:* viewer document:handbook",
		"explain user:zoe viewer document:roadmap":                                   "denied",
		"explain user:carl viewer folder:plans":                                      "tuple user:carl owner folder:plans / so    user:carl owner folder:plans / so    user:carl viewer folder:plans",
		"remove user:dora blocked document:handbook":                                 "+ user:dora viewer document:handbook / - user:dora blocked document:handbook",
		"add user:eve viewer document:x user:eve blocked document:x user:eve x doc:": `error: user:eve x doc:: "doc:" is no object; write type:id, without spaces`,
		"add group:staff owner folder:plans": "error: group:staff owner folder:plans: a tuple can give folder#owner only to [user], " +
			"and group:staff is a group; add that to the model's list",
		"check user:anne": "error: check takes words in threes, as in: check user:anne viewer document:plan",
	} {
		kit.Equal(t, command, access(t, "", command), want)
	}
	kit.Mentions(t, access(t, "# first\n\ncheck user:a owner folder:b\ngrant a b c\n", "-"), `stdin:4: "grant" is no command`)
}

func TestTuplesAreKeptUnderChangingModels(t *testing.T) {
	db := []string{"-db", filepath.Join(t.TempDir(), "tuples.db")}
	kit.Equal(t, "load", access(t, sampleTuples, "-tuples -", db...), "10 tuples give 19 permissions")
	kit.Mentions(t, access(t, "", "add user:zoe member group:staff", db...), "+ user:zoe viewer document:roadmap")
	const question = "check user:zoe viewer document:roadmap"
	kit.Equal(t, "next run", access(t, "", question, db...), "allowed")
	stricter := saved(t, strings.Replace(sampleModel, "user:*, group#member] or owner", "user:*] or owner", 1))
	kit.Equal(t, "without groups", access(t, "", question, append(db, "-model", stricter)...), "denied")
	kit.Equal(t, "with them again", access(t, "", question, db...), "allowed")
	kit.Mentions(t, access(t, "user:new,member,group:staff\nuser:a,boss,group:staff\n", "-tuples -", db...), "stdin", `no relation "boss"`)
	kit.Equal(t, "after a bad file", access(t, "", "check user:new member group:staff", db...), "denied")
}

func TestFormsOfCSV(t *testing.T) {
	const split = "user_type,user_id,user_relation,relation,object_type,object_id,condition_name,condition_context\n"
	for csv, want := range map[string]string{
		"user:a,member,group:g\ngroup:g#member,viewer,folder:f\n":                           "user:a",
		"Object;Relation;User\ngroup:g;member;user:a\nfolder:f;viewer;group:g#member\n":     "user:a",
		split + "user,a,,member,group,g,,\ngroup,g,member,viewer,folder,f,,\n":              "user:a",
		split + "user,a,,viewer,folder,f,office_hours,\n":                                   `conditions, such as "office_hours", are not supported`,
		"user,relation,object,condition\nuser:a,viewer,folder:f,office_hours\n":             `conditions, such as "office_hours", are not supported`,
		"user,relation,object\nuser:a,viewer,folder:f\nanne,viewer,folder:f\n":              `"anne" is no user`,
		"object,relation,user\nfolder:f,viewer,user:a\nfolder:f#owner,viewer,user:b\n":      `"folder:f#owner" is no object`,
		"Exported tuples\n\nuser,relation,object\n# hers\n user:a , viewer , folder:f \n\n": "user:a",
	} {
		kit.Mentions(t, access(t, csv, "-tuples - users user viewer folder:f"), want)
	}
}

func TestModelsThatAreRefused(t *testing.T) {
	for defines, want := range map[string]string{
		"a: [user with office_hours]":                  "model:6:20: conditions, such as office_hours, are not supported",
		"a: [user]\ncondition fresh(n: int) { n < 3 }": "model:7:1: conditions, such as fresh,",
		"a: [user] but not b\ndefine b: [doc#a]":       `model:6:4: doc#a is in a cycle through "but not"`,
		"a: [user] or a and a":                         "add parentheses",
		"a: [user] but not a but not a":                "add parentheses",
		"a: [usr]":                                     `model:6:15: there is no type "usr"`,
		"a: [user] or b":                               `doc has no relation "b"`,
		"a: [user]\ndefine a: [user]":                  "defined twice",
		"a: [user]\ntype doc":                          "declared twice",
		"p: [doc#p]\ndefine a: p from p":               "plain types",
		"p: [user]\ndefine a: a from p":                "no type of doc#p has a relation a",
		"a: [user":                                     `want "]", but found the end of the model`,
		"a: [user] or\ndefine b: a":                    `but found "define"`,
		"a [user]":                                     `want ":"`,
		"a: " + strings.Repeat("(", 99) + "a" + strings.Repeat(")", 99): "nested",
	} {
		_, err := openService(t.Context(), source.File{Name: "model", Text: "model\n schema 1.1 # a remark\ntype user\ntype doc\n relations\n   define " + defines}, "")
		kit.Mentions(t, fmt.Sprint(err), want)
	}
}
