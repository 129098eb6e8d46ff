package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

const pageSize = 4096

// A cacheSize is a number of pages, given as pages or as bytes. Zero is the default.
type cacheSize int

var sizeUnits = map[string]float64{
	"page": pageSize, "pages": pageSize, "b": 1,
	"k": 1 << 10, "kb": 1 << 10, "kib": 1 << 10,
	"m": 1 << 20, "mb": 1 << 20, "mib": 1 << 20,
	"g": 1 << 30, "gb": 1 << 30, "gib": 1 << 30,
}

func (s *cacheSize) String() string { return strconv.Itoa(int(*s)) }
func (s *cacheSize) Type() string   { return "SIZE" }

func (s *cacheSize) Set(text string) error {
	unit := strings.TrimLeft(text, "0123456789.")
	number, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	scale, known := sizeUnits[strings.ToLower(strings.TrimSpace(unit))]
	pages := number * scale / pageSize
	switch {
	case err != nil || !known:
		return errors.New("give a number and a unit, such as 64MiB or 16pages")
	case pages < 1:
		return errors.New("that is less than one page of 4KiB")
	case pages > math.MaxInt32:
		return errors.New("the most is 8191GiB")
	}
	*s = cacheSize(pages)
	return nil
}

// A partitionCount is the value of --partitions. Zero is what the database has.
type partitionCount int

const maxPartitions = 64

func (p *partitionCount) String() string { return strconv.Itoa(int(*p)) }
func (p *partitionCount) Type() string   { return "N" }

func (p *partitionCount) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > maxPartitions {
		return errors.New("give a number from 1 to " + strconv.Itoa(maxPartitions))
	}
	*p = partitionCount(n)
	return nil
}
