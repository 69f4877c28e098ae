<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!--
  The members of the service io.segpanel1. docs/dbus-api.md has the options, errors and limits.

  A call that changes a panel returns once the chip has been sent that change, or a later one.
  Calls take effect in the order sent. A call that is refused as invalid changes nothing.
-->
<node>
  <!-- At /io/segpanel1, beside org.freedesktop.DBus.ObjectManager. -->
  <interface name="io.segpanel1.Manager">
    <!-- Reads the configuration again, as SIGHUP does. A bad file leaves the old one in force. -->
    <method name="Reload"/>
    <!-- The daemon's version. -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>

  <!-- At /io/segpanel1/panels/NAME, with _ for each - of the name. -->
  <interface name="io.segpanel1.Panel">
    <!-- From 0, the dimmest that is still lit, to MaxBrightness. -->
    <method name="SetBrightness">
      <arg name="level" type="u" direction="in"/>
    </method>
    <!-- Off keeps the content and the keys. A VK16D33 goes into shutdown. -->
    <method name="SetEnabled">
      <arg name="enabled" type="b" direction="in"/>
    </method>
    <!-- Writes the base layer's bytes from an address on, and stops its animation. -->
    <method name="WriteRam">
      <arg name="offset" type="u" direction="in"/>
      <arg name="bytes" type="ay" direction="in"/>
    </method>
    <!-- The image last sent. No chip can be read back. -->
    <method name="ReadRam">
      <arg name="bytes" type="ay" direction="out"/>
    </method>
    <!-- Blanks the whole base layer, indicators too. -->
    <method name="Clear"/>
    <!-- Lights a single LED or icon. Text leaves indicators alone. -->
    <method name="SetIndicator">
      <arg name="name" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>
    <!--
      Counters: frames (changes sent), frame_time_us (spent sending them), refreshes, bytes, scans,
      rejected_scans, errors (failed writes) and recoveries. A reload that rewires the bus zeroes them.
    -->
    <method name="GetStatistics">
      <arg name="counters" type="a{st}" direction="out"/>
    </method>
    <!--
      What each RAM bit is, for drawing the panel. A bit is 8 * address + bit, and -1 is no LED.
        digits: aai         from the left, segments a to g and the point
        columns: aai        of a matrix, from the left, each from the top
        colons: a(uai)      the number of digits before it, and its bits
        bars: ai            from empty to full
        indicators: a(sai)  name and bits
        keys: a(ss)         name and pins, such as K3-KS1
    -->
    <method name="GetLayout">
      <arg name="layout" type="a{sv}" direction="out"/>
    </method>
    <!-- Makes a layer that only the caller can write to, and that goes when the caller does. -->
    <method name="AcquireLayer">
      <arg name="priority" type="i" direction="in"/>
      <arg name="layer" type="o" direction="out"/>
    </method>
    <!-- As in the configuration. -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- In lower case, and in the vk spelling where there is one. -->
    <property name="Chip" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The board's name, or "plain". -->
    <property name="Board" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- Whether the chip is a simulated one. -->
    <property name="Simulated" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- "ok", "no-response", or "unverified" for a chip that never answers by design. -->
    <property name="Health" type="s" access="read"/>
    <!-- Writing it is the same as SetBrightness. -->
    <property name="Brightness" type="u" access="readwrite"/>
    <!-- 7, or 15 on a VK16D33, unless max_brightness lowers it. -->
    <property name="MaxBrightness" type="u" access="read"/>
    <!-- Writing it is the same as SetEnabled. -->
    <property name="Enabled" type="b" access="readwrite"/>
    <!-- As ReadRam. Announced at most 30 times a second. -->
    <property name="Ram" type="ay" access="read"/>
    <!-- Which indicators are lit, with the layers taken into account. -->
    <property name="Indicators" type="a{sb}" access="read"/>
  </interface>

  <!-- On a panel with digits, a matrix or bars, and on its layers. -->
  <interface name="io.segpanel1.Display">
    <!-- ShowText with no options. -->
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>
    <!-- Shows text. Sending what is already up does not restart its animation. -->
    <method name="ShowText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- Right-aligned. A value that does not fit, or NaN, shows dashes. -->
    <method name="ShowNumber">
      <arg name="value" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- The local time in a strftime format, kept running by the daemon. -->
    <method name="ShowClock">
      <arg name="format" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- Text above every layer, even if the caller leaves. It replaces an earlier notification. -->
    <method name="Notify">
      <arg name="text" type="s" direction="in"/>
      <arg name="duration_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- A bar from 0 to 1: on the board's bars if it has any, else across its digits or matrix. -->
    <method name="SetLevel">
      <arg name="level" type="d" direction="in"/>
    </method>
    <!-- Bits 0 to 7 are segments a to g and the point, whatever the wiring. Other digits stay. -->
    <method name="SetSegments">
      <arg name="first_digit" type="u" direction="in"/>
      <arg name="segments" type="ay" direction="in"/>
    </method>
    <!-- On a panel, the text being shown; on a layer, its own. Empty for other content. -->
    <property name="Text" type="s" access="read"/>
    <!-- On a matrix, how many numerals fit. -->
    <property name="Digits" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>

  <!-- On a panel with a matrix, and on its layers. -->
  <interface name="io.segpanel1.Matrix">
    <!-- One byte a pixel, 0 or not, row by row from the top left. -->
    <method name="SetPixels">
      <arg name="pixels" type="ay" direction="in"/>
    </method>
    <!-- In pixels, after rotation. -->
    <property name="Width" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- In pixels, after rotation. -->
    <property name="Height" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>

  <!-- On a panel with keys. Times are CLOCK_MONOTONIC. -->
  <interface name="io.segpanel1.Keypad">
    <!-- A key went down, debounced. -->
    <signal name="KeyPressed">
      <arg name="key" type="s"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- A key came up, or can no longer be read. -->
    <signal name="KeyReleased">
      <arg name="key" type="s"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- "click", "double-click" or "long-press", one to a touch; "repeat" follows a long press. -->
    <signal name="KeyGesture">
      <arg name="key" type="s"/>
      <arg name="gesture" type="s"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- Every key's name. -->
    <property name="Keys" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The keys that are down; several make a chord. -->
    <property name="Pressed" type="as" access="read"/>
  </interface>

  <!-- At the path that AcquireLayer gives. -->
  <interface name="io.segpanel1.Layer">
    <!-- Removes the layer. -->
    <method name="Release"/>
    <!-- Overrides one indicator for as long as the layer lasts, unless a higher layer does too. -->
    <method name="SetIndicator">
      <arg name="name" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>
    <!-- The highest layer with content is shown; of equals, the newest. The base is below all. -->
    <property name="Priority" type="i" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- Whether this layer's content is the one shown. -->
    <property name="Visible" type="b" access="read"/>
  </interface>

  <!-- On a simulated panel. -->
  <interface name="io.segpanel1.Simulator">
    <!-- Closes or opens a key. As with a real one, it must stay so until it has been debounced. -->
    <method name="SetKey">
      <arg name="key" type="s" direction="in"/>
      <arg name="down" type="b" direction="in"/>
    </method>
    <!-- A brown-out: random RAM and a dark display, until the next refresh. -->
    <method name="PowerCycle"/>
    <!-- Plugs or unplugs the cable, which also carries the power. -->
    <method name="SetConnected">
      <arg name="connected" type="b" direction="in"/>
    </method>
    <!-- What the chip model decoded from its pins. Announced at most 30 times a second. -->
    <property name="ChipRam" type="ay" access="read"/>
    <!-- Whether the chip model's display is on. -->
    <property name="ChipOn" type="b" access="read"/>
    <!-- The chip model's brightness. -->
    <property name="ChipBrightness" type="u" access="read"/>
    <!-- How often each rule of the datasheet has been broken. -->
    <property name="Violations" type="a{st}" access="read"/>
  </interface>
</node>
