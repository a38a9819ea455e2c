package journal

// chunker is a writer that stores whole chunks, and holds back the last.
type chunker struct {
	size  int
	store func(chunk []byte) error
	chunk []byte
	err   error // of store
}

func (c *chunker) Write(data []byte) (int, error) {
	c.chunk = append(c.chunk, data...)
	for len(c.chunk) > c.size && c.err == nil {
		c.err = c.store(c.chunk[:c.size])
		c.chunk = append(c.chunk[:0], c.chunk[c.size:]...)
	}
	return len(data), c.err
}

// joiner is a reader of one chunk after another. It repeats its first error.
type joiner struct {
	next  func() (chunk []byte, _ error)
	chunk []byte
	err   error
}

func (j *joiner) Read(into []byte) (int, error) {
	for len(j.chunk) == 0 && j.err == nil {
		j.chunk, j.err = j.next()
	}
	n := copy(into, j.chunk)
	j.chunk = j.chunk[n:]
	return n, j.err
}
