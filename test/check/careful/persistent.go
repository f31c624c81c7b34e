// A persistent client: goroutines that listen, transmit and pilot. It flies a small square by dead reckoning, hovers
// while navdata is missing, and carries on when it is back. On a low battery it returns home before it lands.
package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"math"
	"net"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

const (
	flying      = 1 << 0
	ack         = 1 << 6
	batteryLow  = 1 << 15
	cannotFlyOn = 1<<12 | 1<<14 | 1<<21 | 1<<31 // A motor, the software, the sonar, or an emergency.

	majorHovering = 4
	refLand       = 290717696
	refFly        = 290718208

	period   = 30 * time.Millisecond
	freshFor = 300 * time.Millisecond
	patience = 10 * time.Second
)

var (
	errBattery = errors.New("the battery is low")
	errTimeout = errors.New("a step took too long")
	le         = binary.LittleEndian
)

// A place in metres, from where the drone took off. y is to the right of x.
type point struct{ x, y float64 }

type telemetry struct {
	at                  time.Time
	number, state       uint32
	hasDemo             bool
	major               uint32
	headingRad          float64
	forwardMps, sideMps float64
	place               point
}

func (t telemetry) fresh() bool { return time.Since(t.at) < freshFor }

type sticks struct{ roll, pitch float64 }

type drone struct {
	commands, navdata net.Conn
	signals           chan os.Signal

	sync.Mutex
	latest   telemetry
	fly      bool
	airborne bool
	sticks   sticks
	queue    [][2]string
}

func parse(packet []byte) (t telemetry, ok bool) {
	end := len(packet) - 8
	if end < 16 || le.Uint32(packet) != 0x55667788 || le.Uint32(packet[end:]) != 0x0008ffff {
		return t, false
	}
	var sum uint32
	for _, b := range packet[:end] {
		sum += uint32(b)
	}
	if sum != le.Uint32(packet[end+4:]) {
		return t, false
	}
	t = telemetry{at: time.Now(), state: le.Uint32(packet[4:]), number: le.Uint32(packet[8:])}
	for rest := packet[16:end]; len(rest) >= 4; {
		size := int(le.Uint16(rest[2:]))
		if size < 4 || size > len(rest) {
			return t, false
		}
		if le.Uint16(rest) == 0 && size >= 36 {
			milli := func(offset int) float64 { return float64(math.Float32frombits(le.Uint32(rest[offset:]))) / 1000 }
			t.hasDemo, t.major = true, le.Uint32(rest[4:])>>16
			t.headingRad, t.forwardMps, t.sideMps = milli(20)*math.Pi/180, milli(28), milli(32)
		}
		rest = rest[size:]
	}
	return t, true
}

func (d *drone) listen() {
	packet := make([]byte, 4096)
	for {
		length, err := d.navdata.Read(packet)
		if err != nil {
			time.Sleep(period)
		} else if t, ok := parse(packet[:length]); ok {
			d.accept(t)
		}
	}
}

func (d *drone) accept(t telemetry) {
	d.Lock()
	defer d.Unlock()
	gap := t.at.Sub(d.latest.at)
	if t.number <= d.latest.number && gap < time.Second {
		return
	}
	t.place = d.latest.place
	if t.state&flying != 0 {
		// The drone brakes in a long gap, so its speed is not believed for all of it.
		seconds := math.Min(gap.Seconds(), 0.5)
		sin, cos := math.Sincos(t.headingRad)
		t.place.x += (t.forwardMps*cos - t.sideMps*sin) * seconds
		t.place.y += (t.forwardMps*sin + t.sideMps*cos) * seconds
		d.airborne = true
	} else if d.airborne {
		d.fly = false
	}
	d.latest = t
}

// transmit is the only sender, so that commands leave in the order of their numbers.
func (d *drone) transmit() {
	number := 0
	bits := func(value float64) int32 { return int32(math.Float32bits(float32(value))) }
	for tick := 0; ; tick++ {
		d.Lock()
		ref, move := refLand, ",0,0,0,0,0"
		if d.fly {
			ref = refFly
		}
		if d.fly && d.latest.fresh() && d.sticks != (sticks{}) {
			move = fmt.Sprintf(",1,%d,%d,0,0", bits(d.sticks.roll), bits(d.sticks.pitch))
		}
		batch, fresh := append(d.queue, [2]string{"PCMD", move}), d.latest.fresh()
		// A silent drone may have rebooted, and would take off again. One that has not remembers the last REF.
		if !d.fly || fresh {
			batch = append(batch, [2]string{"REF", fmt.Sprint(",", ref)})
		}
		d.queue = nil
		d.Unlock()

		datagram := ""
		for _, command := range batch {
			number++
			datagram += fmt.Sprintf("AT*%s=%d%s\r", command[0], number, command[1])
		}
		// A write that fails is like a lost datagram: the next one says the same.
		d.commands.Write([]byte(datagram))
		if !fresh && tick%8 == 0 {
			d.navdata.Write([]byte{1, 0, 0, 0})
		}
		time.Sleep(period)
	}
}

func (d *drone) change(edit func()) {
	d.Lock()
	defer d.Unlock()
	edit()
}

func (d *drone) read() (t telemetry) {
	d.change(func() { t = d.latest })
	return t
}

func (d *drone) send(name, arguments string) {
	d.change(func() { d.queue = append(d.queue, [2]string{name, arguments}) })
}

// insist sends a command every 300 ms until navdata shows its effect.
func (d *drone) insist(name, arguments string, done func(telemetry) bool) error {
	for tick, start := 0, time.Now(); time.Since(start) < patience; tick++ {
		if t := d.read(); t.fresh() && done(t) {
			return nil
		}
		if tick%10 == 0 {
			d.send(name, arguments)
		}
		time.Sleep(period)
	}
	return errTimeout
}

func (d *drone) prepare() error {
	cleared := func(t telemetry) bool { return t.state&ack == 0 }
	written := func(t telemetry) bool { return t.state&ack != 0 && t.hasDemo }
	if err := d.insist("CTRL", ",5,0", cleared); err != nil {
		return err
	}
	if err := d.insist("CONFIG", `,"general:navdata_demo","TRUE"`, written); err != nil {
		return err
	}
	if err := d.insist("CTRL", ",5,0", cleared); err != nil {
		return err
	}
	d.send("FTRIM", "")
	time.Sleep(500 * time.Millisecond)
	if t := d.read(); !t.fresh() || !t.hasDemo {
		return d.prepare()
	} else if t.state&(cannotFlyOn|batteryLow) != 0 {
		return errors.New("the drone is not fit to fly")
	}
	return nil
}

// pilot calls step with fresh navdata until it is done, or the flight cannot go on.
func (d *drone) pilot(limit time.Duration, heedBattery bool, step func(telemetry) bool) error {
	defer d.change(func() { d.sticks = sticks{} })
	for start := time.Now(); time.Since(start) < limit; time.Sleep(period) {
		var fly bool
		d.change(func() { fly = d.fly })
		switch t := d.read(); {
		case len(d.signals) > 0:
			return errors.New("a signal came")
		case time.Since(t.at) > 6*time.Second:
			return errors.New("navdata has not come back")
		case !fly || !t.hasDemo || t.state&cannotFlyOn != 0:
			return errors.New("the drone cannot fly on")
		case heedBattery && t.state&batteryLow != 0:
			return errBattery
		case t.fresh() && step(t):
			return nil
		}
	}
	return errTimeout
}

func (d *drone) goTo(goal point, heedBattery bool) error {
	clamp := func(value float64) float64 { return math.Max(-0.3, math.Min(0.3, value)) }
	return d.pilot(patience, heedBattery, func(t telemetry) bool {
		sin, cos := math.Sincos(t.headingRad)
		dx, dy := goal.x-t.place.x, goal.y-t.place.y
		ahead, right := dx*cos+dy*sin, dy*cos-dx*sin
		d.change(func() { d.sticks = sticks{clamp(0.6*right - 0.6*t.sideMps), -clamp(0.6*ahead - 0.6*t.forwardMps)} })
		return math.Hypot(dx, dy) < 0.2
	})
}

func (d *drone) flySquare() error {
	d.change(func() { d.fly = true })
	if err := d.pilot(2*patience, true, func(t telemetry) bool { return t.major == majorHovering }); err != nil {
		return err
	}
	sin, cos := math.Sincos(d.read().headingRad)
	for _, corner := range []point{{1, 0}, {1, 1}, {0, 1}, {0, 0}} {
		err := d.goTo(point{corner.x*cos - corner.y*sin, corner.x*sin + corner.y*cos}, true)
		if err == errBattery {
			log.Print("Returning home.")
			d.goTo(point{}, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *drone) land() error {
	d.change(func() { d.fly = false })
	time.Sleep(500 * time.Millisecond)
	for start := time.Now(); time.Since(start) < 3*patience; time.Sleep(period) {
		if t := d.read(); t.fresh() && t.state&flying == 0 {
			return nil
		}
	}
	return errors.New("the landing was never confirmed")
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func dial(port string) net.Conn {
	host := os.Getenv("ARDRONE_HOST")
	if host == "" {
		host = "127.0.0.1"
	}
	connection, err := net.Dial("udp", net.JoinHostPort(host, port))
	check(err)
	return connection
}

func main() {
	d := &drone{commands: dial("5556"), navdata: dial("5554"), signals: make(chan os.Signal, 1)}
	go d.listen()
	go d.transmit()
	check(d.prepare())
	signal.Notify(d.signals, os.Interrupt, syscall.SIGTERM)
	err := d.flySquare()
	check(d.land())
	check(err)
}
