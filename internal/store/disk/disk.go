// Package disk keeps the inserted facts of named relations, as bytes, in a bbolt file.
// docs/services.md specifies the format.
package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/fpop/fpop/internal/api/fault"
)

// Version is the format that is written, and the latest that can be read.
const Version = 1

var (
	headBucket, relationsBucket, factsBucket = []byte("fpop"), []byte("relations"), []byte("facts")
	formatKey, summaryKey                    = []byte("format"), []byte("summary")
)

// The kinds of error. Package live documents and exports them.
var (
	ErrInUse   = errors.New("file is in use")
	ErrDamaged = errors.New("file is damaged")
)

func damaged(format string, args ...any) error {
	return fault.New(ErrDamaged, "%s; restore it from a backup", fmt.Sprintf(format, args...))
}

var errForeign = fault.New(fault.ErrInvalid, "it is not a file of facts that live.Open made, or its start is damaged; give another path")

// lockWait lets a process that has just been killed give up its lock.
const lockWait = 250 * time.Millisecond

// File is an open, locked file. Write and Close must not overlap any other use.
type File struct {
	db      *bbolt.DB
	summary summary
	// broken is set once it is not known what the file holds.
	broken error
}

// Open checks the structure of the file, having made it if there was none. It writes nothing to one that exists.
// No fact can be believed until [File.Verify] has passed.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path != "":
		err = create(path)
	case err != nil:
	case !info.Mode().IsRegular():
		err = fault.New(fault.ErrInvalid, "it is not a regular file; give the path of one, or of none yet")
	case info.Size() == 0:
		// A new file appears whole, so this one has lost its contents or is another program's.
		err = fault.New(ErrDamaged, "it is empty; restore it from a backup, or remove it to begin with no facts")
	}
	if err == nil {
		err = inspect(path)
	}
	if err != nil {
		return nil, err
	}
	db, _, err := lock(path, false)
	if err != nil {
		return nil, err
	}
	f := &File{db: db}
	if err := db.View(f.readSummary); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return f, nil
}

// mapSize is address space to begin with. Whenever bbolt needs more, it copies all that the
// transaction has written so far. On Windows the file would grow to this size.
func mapSize() int {
	if runtime.GOOS == "windows" || strconv.IntSize < 64 {
		return 0
	}
	return 256 << 20
}

// lock opens a file that exists.
func lock(path string, readOnly bool) (db *bbolt.DB, file *os.File, err error) {
	db, err = bbolt.Open(path, 0, &bbolt.Options{
		ReadOnly: readOnly, Timeout: lockWait, FreelistType: bbolt.FreelistMapType, NoStatistics: true, InitialMmapSize: mapSize(),
		OpenFile: func(name string, flag int, _ os.FileMode) (_ *os.File, err error) {
			file, err = os.OpenFile(name, flag&^os.O_CREATE, 0)
			return file, err
		},
	})
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		err = fault.New(ErrInUse, "another process, or another DB of this one, has it open; close that first")
	case err != nil && readOnly && file != nil:
		err = diagnose(path, err)
	}
	return db, file, err
}

// inspect makes sure that bbolt can be trusted with the file, and that it is ours. Opening
// for writing would already follow the list of free pages, and may rewrite it.
func inspect(path string) error {
	db, file, err := lock(path, true)
	if err != nil {
		return err
	}
	if err = checkPages(file); err == nil {
		err = db.View(checkFormat)
	}
	return errors.Join(err, db.Close())
}

func checkFormat(tx *bbolt.Tx) error {
	head := tx.Bucket(headBucket)
	if head == nil {
		return errForeign
	}
	switch version, err := strconv.Atoi(string(head.Get(formatKey))); {
	case err != nil || version < 1:
		return damaged("it names no format")
	case version > Version:
		return fault.New(fault.ErrInvalid, "it has format %d, which is newer than this release's %d; open it with a later release of fpop", version, Version)
	}
	return nil
}

// create makes the file under another name first, so that no crash leaves half of one.
func create(path string) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".fpop-new-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := draft.Close(); err != nil {
		return err
	}
	db, _, err := lock(draft.Name(), false)
	if err != nil {
		return err
	}
	db.AllocSize = growth(0)
	if err := errors.Join(db.Update(initialize), db.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace a file that another process has just made.
	if err := os.Link(draft.Name(), path); err != nil {
		if _, err := os.Lstat(path); err == nil {
			return nil
		}
		if err := os.Rename(draft.Name(), path); err != nil {
			return err
		}
	}
	// Not every system can sync a folder.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}

func initialize(tx *bbolt.Tx) error {
	for _, name := range [][]byte{headBucket, relationsBucket, factsBucket} {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	head := tx.Bucket(headBucket)
	return errors.Join(head.Put(formatKey, []byte(strconv.Itoa(Version))), head.Put(summaryKey, summary{}.bytes()))
}

// Commits counts the transactions that have been written since the file was made.
func (f *File) Commits() uint64 { return f.summary.commits }

// Empty reports whether the file has no facts.
func (f *File) Empty() bool { return f.summary.records == 0 }

// Close unlocks the file.
func (f *File) Close() error { return f.db.Close() }
