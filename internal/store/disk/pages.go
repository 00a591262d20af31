package disk

import (
	"bytes"
	"encoding/binary"
	"hash/fnv"
	"io"
	"os"
	"slices"
)

// bbolt maps its file and believes it: a wrong length or page number faults, loops or
// allocates without bound, also in its own Tx.Check. And where its newer header is damaged
// it silently goes back a commit. So its pages are checked here first, by ordinary reads.
// The layout is that of bbolt's format 2, in the machine's byte order.

const (
	boltMagic = 0xED0CDAED

	pageHeaderSize   = 16 // number 8, kind 2, count 2, further pages 4
	elementSize      = 16
	bucketHeaderSize = 16 // root page 8, sequence 8
	metaSize         = 64

	branchPage   = 0x01
	leafPage     = 0x02
	metaPage     = 0x04
	freelistPage = 0x10

	noFreelist = ^uint64(0)
	// deepest is far more levels than a tree of any size has.
	deepest = 64
)

var native = binary.NativeEndian

type page []byte

func (p page) number() uint64  { return native.Uint64(p) }
func (p page) kind() uint16    { return native.Uint16(p[8:]) }
func (p page) count() int      { return int(native.Uint16(p[10:])) }
func (p page) further() uint64 { return uint64(native.Uint32(p[12:])) }

type meta struct{ pageSize, root, freelist, pages, transaction uint64 }

func readMeta(file io.ReaderAt, number, pageSize uint64) (meta, error) {
	p := make(page, pageHeaderSize+metaSize)
	_, err := file.ReadAt(p, int64(number*pageSize))
	m, sum := p[pageHeaderSize:], fnv.New64a()
	_, _ = sum.Write(m[:56])
	if err != nil || p.number() != number || p.kind() != metaPage || native.Uint32(m) != boltMagic || native.Uint64(m[56:]) != sum.Sum64() {
		return meta{}, damaged("header %d cannot be read, so its last commit is not known", number)
	}
	return meta{uint64(native.Uint32(m[8:])), native.Uint64(m[16:]), native.Uint64(m[32:]), native.Uint64(m[40:]), native.Uint64(m[48:])}, nil
}

// diagnose says why bbolt could not open a file.
func diagnose(path string, cause error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, pageHeaderSize+4)
	if _, err := file.ReadAt(start, 0); err != nil || native.Uint32(start[pageHeaderSize:]) != boltMagic {
		return errForeign
	}
	if err := checkPages(file); err != nil {
		return err
	}
	return cause
}

type pageChecker struct {
	file io.ReaderAt
	meta
	claimed []bool
	// buffers has one for each depth.
	buffers [deepest]page
}

// checkPages requires that each page be in the tree or free, once, and that the tree be in order.
func checkPages(file *os.File) error {
	first, err := readMeta(file, 0, 0)
	if err != nil {
		return err
	}
	c := &pageChecker{file: file}
	if c.meta, err = readMeta(file, 1, first.pageSize); err != nil {
		return err
	}
	if first.transaction > c.transaction {
		c.meta = first
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if c.pageSize < pageHeaderSize+metaSize || c.pages < 2 || c.pages > uint64(info.Size())/c.pageSize {
		return damaged("it is cut short, at %d bytes of %d", info.Size(), c.pages*c.pageSize)
	}
	c.claimed = make([]bool, c.pages)
	c.claimed[0], c.claimed[1] = true, true
	if err := c.tree(c.root, nil, nil, 0); err != nil || c.freelist == noFreelist {
		return err
	}
	if err := c.free(); err != nil {
		return err
	}
	if lost := slices.Index(c.claimed, false); lost >= 0 {
		return damaged("page %d is neither used nor free", lost)
	}
	return nil
}

func malformed(number uint64) error { return damaged("page %d is malformed", number) }

func (c *pageChecker) claim(number uint64) bool {
	if number >= c.pages || c.claimed[number] {
		return false
	}
	c.claimed[number] = true
	return true
}

func (c *pageChecker) read(number uint64, depth int) (page, error) {
	if depth == deepest || !c.claim(number) {
		return nil, damaged("a link to page %d is wrong", number)
	}
	p := slices.Grow(c.buffers[depth][:0], int(c.pageSize))[:c.pageSize]
	if _, err := c.file.ReadAt(p, int64(number*c.pageSize)); err != nil {
		return nil, err
	}
	for i := range p.further() {
		if !c.claim(number + 1 + i) {
			return nil, malformed(number)
		}
	}
	if more := int(p.further() * c.pageSize); more > 0 {
		p = slices.Grow(p, more)[:len(p)+more]
		if _, err := c.file.ReadAt(p[c.pageSize:], int64((number+1)*c.pageSize)); err != nil {
			return nil, err
		}
	}
	if c.buffers[depth] = p; p.number() != number {
		return nil, malformed(number)
	}
	return p, nil
}

// tree checks the pages from one down. Its keys begin with first and are below limit, unless those are nil.
func (c *pageChecker) tree(number uint64, first, limit []byte, depth int) error {
	p, err := c.read(number, depth)
	if err != nil {
		return err
	}
	if !p.sound(first, limit) {
		return malformed(number)
	}
	for i := 0; i < p.count() && err == nil; i++ {
		switch e := p.element(i); {
		case p.kind() == branchPage:
			next := limit
			if i+1 < p.count() {
				next, _ = p.entry(i + 1)
			}
			key, _ := p.entry(i)
			err = c.tree(native.Uint64(e[8:]), key, next, depth+1)
		case native.Uint32(e) != 0:
			_, value := p.entry(i)
			err = c.bucket(number, value, depth+1)
		}
	}
	return err
}

// bucket checks one that an entry of the given page names, or holds if it is small.
func (c *pageChecker) bucket(number uint64, value []byte, depth int) error {
	if len(value) < bucketHeaderSize {
		return malformed(number)
	}
	if root := native.Uint64(value); root != 0 {
		return c.tree(root, nil, nil, depth)
	}
	inline := page(value[bucketHeaderSize:])
	if !inline.sound(nil, nil) || inline.kind() != leafPage || inline.number() != 0 || inline.further() != 0 {
		return malformed(number)
	}
	for i := range inline.count() {
		if native.Uint32(inline.element(i)) != 0 {
			return malformed(number)
		}
	}
	return nil
}

func (p page) element(i int) []byte { return p[pageHeaderSize+i*elementSize:] }

// entry returns a nil key if it would reach beyond the page.
func (p page) entry(i int) (key, value []byte) {
	e := p.element(i)
	at, keySize, valueSize := uint64(native.Uint32(e)), uint64(native.Uint32(e[4:])), uint64(0)
	if p.kind() == leafPage {
		at, keySize, valueSize = keySize, uint64(native.Uint32(e[8:])), uint64(native.Uint32(e[12:]))
	}
	if at+keySize+valueSize > uint64(len(e)) {
		return nil, nil
	}
	return e[at:][:keySize], e[at+keySize:][:valueSize]
}

func (p page) sound(first, limit []byte) bool {
	if len(p) < pageHeaderSize || p.kind() != leafPage && p.kind() != branchPage || pageHeaderSize+p.count()*elementSize > len(p) {
		return false
	}
	if p.count() == 0 {
		return p.kind() == leafPage && first == nil
	}
	var last []byte
	for i := range p.count() {
		key, _ := p.entry(i)
		if bytes.Compare(last, key) >= 0 || i == 0 && first != nil && !bytes.Equal(key, first) {
			return false
		}
		last = key
	}
	return limit == nil || bytes.Compare(last, limit) < 0
}

func (c *pageChecker) free() error {
	p, err := c.read(c.freelist, 0)
	if err != nil {
		return err
	}
	numbers, count := p[pageHeaderSize:], uint64(p.count())
	if count == 0xFFFF {
		numbers, count = numbers[8:], native.Uint64(numbers)
	}
	if p.kind() != freelistPage || count > uint64(len(numbers)/8) {
		return malformed(c.freelist)
	}
	for i := range count {
		if !c.claim(native.Uint64(numbers[8*i:])) {
			return malformed(c.freelist)
		}
	}
	return nil
}
