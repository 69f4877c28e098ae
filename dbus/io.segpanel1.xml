<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!--
  The members of the service io.segpanel1. docs/dbus-api.md has the options, errors and limits.

  A call that changes a panel returns once every module that it changed has been sent that change, or a
  later one.
  Calls take effect in the order sent. A call that is refused as invalid changes nothing.
  When a call returns, Text, Fields, BlinkingDigits, Indicators and Blinking are up to date.

  A field is given by its name, in any letter case, or as a range such as "4-7" or "4": digits from
  0 at the left, or columns of a matrix. "" is the whole display.
-->
<node>
  <!-- At /io/segpanel1, beside org.freedesktop.DBus.ObjectManager. -->
  <interface name="io.segpanel1.Manager">
    <!--
      Reads the configuration again, as SIGHUP does. A bad file leaves the old one in force. A panel
      whose board changes is removed and added again in the ObjectManager's signals, as its constant
      properties may differ. It keeps its path, its content and its layers.
    -->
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
      <arg name="bytes" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>
    <!-- The image last sent. -->
    <method name="ReadRam">
      <arg name="bytes" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>
    <!-- Blanks the whole base layer, fields and indicators too. Hidden timers run on. -->
    <method name="Clear"/>
    <!-- Lights a single LED or icon. Text leaves indicators alone. -->
    <method name="SetIndicator">
      <arg name="name" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>
    <!-- Sets each of the named indicators to "on", "off" or "blink", all in one frame. -->
    <method name="SetIndicators">
      <arg name="states" type="a{ss}" direction="in"/>
    </method>
    <!-- Whether each indicator would be lit if no layer lay over this one. A toggle goes by that. -->
    <method name="GetOwnIndicators">
      <arg name="states" type="a{sb}" direction="out"/>
    </method>
    <!-- Ends the notification and every alarm. -->
    <method name="Dismiss"/>
    <!--
      The key that has ended the alarm with this id, if that was one of its own keys or a stop key; else "".
      It is remembered for as long as Display.GetContentState knows the end.
    -->
    <method name="GetAlarmKey">
      <arg name="id" type="s" direction="in"/>
      <arg name="key" type="s" direction="out"/>
    </method>
    <!-- Sounds the buzzer: sound, silence, sound and so on, in at most 64 steps and 60 s. It returns at
         once, and replaces a running pattern or tune. An empty pattern stops either. -->
    <method name="Beep">
      <arg name="pattern_ms" type="au" direction="in"/>
    </method>
    <!-- Counts as activity, as a key does, and so ends dimming and sleep. -->
    <method name="Wake"/>
    <!-- The panel's time of day, which Simulator.Advance moves: microseconds since 1970, the zone's offset in
         seconds, and its name if it has one. -->
    <method name="GetTime">
      <arg name="time" type="(xis)" direction="out"/>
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
        segments: aaai      for each digit from the left, the bits of each segment and then of the
                            point: 8 lists, or 15 in the order of SetWideSegments
        digits: aai         the same with one bit each for a to g and the point
        columns: aai        of a matrix, from the left, each from the top
        colons: a(uai)      the number of digits before it, and its bits
        bars: ai            from empty to full
        indicators: a(sai)  name and bits. An LED on a GPIO line has a bit beyond the RAM.
        keys: a(ss)         name and pins, such as K3-KS1 or GPIO6
        knobs: a(ss)        the pins of its anticlockwise key, and of its clockwise key
        keypad: aas         the pins of a matrix keypad's keys, row by row
        switches: a(ss)     name and pins
        buzzer: b           whether there is one
        fields: a(suuas)    name, first digit or column, how many, and its indicators: either the
                            count is 0 or the list is empty
    -->
    <method name="GetLayout">
      <arg name="layout" type="a{sv}" direction="out"/>
    </method>
    <!-- Makes a layer that only the caller can write to, and that goes when the caller does. -->
    <method name="AcquireLayer">
      <arg name="priority" type="i" direction="in"/>
      <arg name="layer" type="o" direction="out"/>
    </method>
    <!-- A change of Problem, Keypad.Locked or Idle, by the name "problem", "locked" or "idle". -->
    <signal name="StatusChanged">
      <arg name="name" type="s"/>
      <arg name="value" type="v"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- As in the configuration. -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The first module's, in lower case, and in the vk spelling where there is one. "" with no chip. -->
    <property name="Chip" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The first module's board, or "plain". "" with no chip. -->
    <property name="Board" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- Whether the chip is a simulated one. -->
    <property name="Simulated" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- "ok", "no-response", or "unverified" for a chip that never answers by design. It is the worst
         module's. -->
    <property name="Health" type="s" access="read"/>
    <!-- Why Health is "no-response", with the fix, and for which module. Else empty. -->
    <property name="Problem" type="s" access="read"/>
    <!-- For each module from the left: its chip, its board, its bytes of RAM, its health and its problem. -->
    <property name="Modules" type="a(ssuss)" access="read"/>
    <!-- Writing it is the same as SetBrightness. -->
    <property name="Brightness" type="u" access="readwrite"/>
    <!-- The chip's highest level, 7 or 15, unless max_brightness lowers it. -->
    <property name="MaxBrightness" type="u" access="read"/>
    <!-- Writing it is the same as SetEnabled. -->
    <property name="Enabled" type="b" access="readwrite"/>
    <!-- "awake", "dim" or "asleep". Brightness and Enabled stay what clients have set. -->
    <property name="Idle" type="s" access="read"/>
    <!-- Whether the buzzer is sounding. -->
    <property name="Beeping" type="b" access="read"/>
    <!-- Whether a beep pattern or a tune is under way, in a sound or in a pause. -->
    <property name="Ringing" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- As ReadRam. Announced at most 30 times a second. -->
    <property name="Ram" type="ay" access="read">
      <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
    </property>
    <!-- As Ram, with whatever blinks lit. It is for a still picture. -->
    <property name="SteadyRam" type="ay" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
      <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
    </property>
    <!-- From the top: each layer's priority, its program, and the keys that it has grabbed. -->
    <property name="Layers" type="a(isas)" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The seconds on each hidden timer of any layer, by its field. Those that have ended are at 0. -->
    <property name="HiddenTimers" type="a{sd}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- Each alarm's text. The first has its turn, and the rest wait for theirs. -->
    <property name="Alarms" type="as" access="read"/>
    <!-- The first alarm's own keys. It is empty if any key ends that alarm. -->
    <property name="AlarmKeys" type="as" access="read"/>
    <!-- Which indicators are lit, with the layers taken into account. One that blinks stays true. -->
    <property name="Indicators" type="a{sb}" access="read"/>
    <!-- The indicators that blink, by themselves or as part of blinking content. -->
    <property name="Blinking" type="as" access="read"/>
  </interface>

  <!-- On a panel with a buzzer. Beep is on Panel. -->
  <interface name="io.segpanel1.Buzzer">
    <!-- Plays RTTTL. It returns at once, and replaces a running tune or pattern. Its one option is id. -->
    <method name="Play">
      <arg name="tune" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- As Display.GetContentState, for a tune. A restart of the daemon makes one that was playing "unknown". -->
    <method name="GetContentState">
      <arg name="id" type="s" direction="in"/>
      <arg name="state" type="s" direction="out"/>
      <arg name="seconds" type="d" direction="out"/>
    </method>
    <!-- A tune with an id has ended, as "completed" or "replaced". The seconds are 0. -->
    <signal name="ContentChanged">
      <arg name="id" type="s"/>
      <arg name="state" type="s"/>
      <arg name="seconds" type="d"/>
    </signal>
    <!-- In hertz, while a passive buzzer sounds. Else 0. -->
    <property name="Pitch" type="u" access="read"/>
  </interface>

  <!-- On a panel with digits, a matrix, bars or fields, and on its layers. One with no chip has it for hidden timers. -->
  <interface name="io.segpanel1.Display">
    <!-- ShowText with no options. -->
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>
    <!-- Shows text. Sending what is already up does not restart it, unless it has finished. -->
    <method name="ShowText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- Right-aligned unless told otherwise. A value that does not fit, or NaN, shows dashes. -->
    <method name="ShowNumber">
      <arg name="value" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- The local time in a strftime format, kept running by the daemon. -->
    <method name="ShowClock">
      <arg name="format" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!--
      Counts down from seconds, or up with the option "up", kept running on the monotonic clock. A
      countdown rounds up, so zero appears at the end and stays. Each call starts afresh.
    -->
    <method name="ShowTimer">
      <arg name="seconds" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- Stops or resumes the timer in a field, and gives the seconds on it. InvalidArgument if there is none. -->
    <method name="PauseTimer">
      <arg name="field" type="s" direction="in"/>
      <arg name="paused" type="b" direction="in"/>
      <arg name="seconds" type="d" direction="out"/>
    </method>
    <!--
      Adds to the timer in the option "field", or takes away down to zero, and gives the seconds on it. It
      keeps its id. A countdown that has ended runs again, with the option "id" as its new one.
    -->
    <method name="AddToTimer">
      <arg name="seconds" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="seconds" type="d" direction="out"/>
    </method>
    <!-- Reads the timer in a field without disturbing it. InvalidArgument if there is none. -->
    <method name="GetTimer">
      <arg name="field" type="s" direction="in"/>
      <arg name="seconds" type="d" direction="out"/>
      <arg name="paused" type="b" direction="out"/>
    </method>
    <!--
      An animation. A frame has a number for each digit of the field (as SetSegments, or on a
      14-segment digit as SetWideSegments), each column (bit 0 on top) or each indicator (0 or 1).
    -->
    <method name="ShowFrames">
      <arg name="frames" type="aau" direction="in"/>
      <arg name="frame_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- SetLevel with options. In a field of indicators, they are the bar. -->
    <method name="ShowLevel">
      <arg name="level" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!--
      Text above every layer, or under those above the option "priority". It stays if the caller
      leaves, and replaces an earlier notification, in whatever field, unless that is an alarm.
      A duration of 0 is one pass of the text (or "repeat" passes), and at least 2 s. The option
      "until_key" makes it an alarm, for which 0 is as long as no key ends it.
    -->
    <method name="Notify">
      <arg name="text" type="s" direction="in"/>
      <arg name="duration_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- A bar from 0 to 1: on the board's bars if it has any, else across its digits or matrix. -->
    <method name="SetLevel">
      <arg name="level" type="d" direction="in"/>
    </method>
    <!--
      Bits 0 to 7 are segments a to g and the point, whatever the wiring. The point is the colon on
      a digit that has only that, and g is both halves on 14 segments. Other digits carry on.
    -->
    <method name="SetSegments">
      <arg name="first_digit" type="u" direction="in"/>
      <arg name="segments" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>
    <!--
      For 14-segment digits. Bits 0 to 5 are a to f, 6 and 7 the middle's left and right half, 8 to
      10 the upper left diagonal, upright and right diagonal, 11 to 13 the lower three, 14 the point.
    -->
    <method name="SetWideSegments">
      <arg name="first_digit" type="u" direction="in"/>
      <arg name="segments" type="aq" direction="in"/>
    </method>
    <!--
      Removes this layer's fields that overlap the one given, so that what lies beneath shows again.
      "" removes all its content, and leaves its indicators.
    -->
    <method name="ClearField">
      <arg name="field" type="s" direction="in"/>
    </method>
    <!--
      The state of the content with this id: as in ContentChanged, or "unknown" if it is not here. A panel
      also remembers the last 16 contents that have ended, through a crash too.
    -->
    <method name="GetContentState">
      <arg name="id" type="s" direction="in"/>
      <arg name="state" type="s" direction="out"/>
      <arg name="seconds" type="d" direction="out"/>
    </method>
    <!--
      From the object that was written, once for each countdown or content with "repeat", even if it
      is covered. completed is false if it was replaced or removed first.

      field is the name as the configuration spells it if the call gave a name, exactly the call's
      text if it gave a range, and "" for the whole display.

      The signal for content that a call replaces comes BEFORE that call's reply, and the one for the
      call's own content AFTER it, even if that finishes at once. So to wait for the end, subscribe,
      call, and take the first signal for the field that follows the reply.
    -->
    <signal name="Finished">
      <arg name="field" type="s"/>
      <arg name="completed" type="b"/>
    </signal>
    <!--
      From the panel, once for each notification, and ordered against replies as Finished is.
      completed is false if it was replaced or dismissed, or has waited in vain for a key.
    -->
    <signal name="NotifyEnded">
      <arg name="completed" type="b"/>
    </signal>
    <!--
      For content that was given the option "id". state is "running" or "paused" when a timer, a
      notification or content with "repeat" starts, and when a timer is paused or resumed. It is
      "completed" or "replaced" at the end of any content, or "timed-out" for a notification that has
      waited in vain for a key. seconds is what a running or paused timer reads.
    -->
    <signal name="ContentChanged">
      <arg name="id" type="s"/>
      <arg name="state" type="s"/>
      <arg name="seconds" type="d"/>
    </signal>
    <!--
      On a panel, the text being shown; on a layer, its own. It is the whole display's text while any
      of its characters shows, and else the fields' texts from the left, with a space between. A character
      that is covered gives way to what covers it, unless its text scrolls. One that is clipped is left
      out. Content that is no text, number, clock or timer has none. A covered layer's ticks are
      announced up to 100 ms late.
    -->
    <property name="Text" type="s" access="read"/>
    <!--
      Each named field, and each range in use (as "4-7" or "4"), with the text shown in it; on a layer,
      its own. The text is empty if the field has none of its own.
    -->
    <property name="Fields" type="a{ss}" access="read"/>
    <!-- The digits, or columns, that blink with "blink" or "blink_digits"; on a layer, its own. -->
    <property name="BlinkingDigits" type="au" access="read"/>
    <!-- The digits or columns that have anything lit or blinking. -->
    <property name="LitDigits" type="au" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- On a matrix, how many numerals fit. -->
    <property name="Digits" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>

  <!-- On a panel with a matrix, and on its layers. -->
  <interface name="io.segpanel1.Matrix">
    <!-- One byte a pixel, 0 or not, row by row from the top left. -->
    <method name="SetPixels">
      <arg name="pixels" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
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

  <!--
    On a panel with keys, and on its layers. Times are CLOCK_MONOTONIC. The signals for a grabbed key
    come from the layer, addressed to its owner alone.
  -->
  <interface name="io.segpanel1.Keypad">
    <!-- Turns the child lock on or off. Keys that it stops are released at once. -->
    <method name="SetLocked">
      <arg name="locked" type="b" direction="in"/>
    </method>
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
    <!-- "click", "double-click" or "long-press". A press is part of only one. "repeat" follows a long press. -->
    <signal name="KeyGesture">
      <arg name="key" type="s"/>
      <arg name="gesture" type="s"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- Every key's name. -->
    <property name="Keys" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The configuration's stop_keys. Their signals come from the panel and from every layer, with the same time. -->
    <property name="StopKeys" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The keys that are down. Grabbed keys are private, so on a layer it is empty. -->
    <property name="Pressed" type="as" access="read"/>
    <!-- Whether the child lock is on. No key then reaches anybody, but the lock's own, those that it allows, and stop keys. -->
    <property name="Locked" type="b" access="read"/>
  </interface>

  <!-- On a panel that has switches. No grab, lock or sleep hides them. -->
  <interface name="io.segpanel1.Switches">
    <!-- A switch has changed, debounced. A daemon that starts sends this for each switch that is on. -->
    <signal name="SwitchChanged">
      <arg name="name" type="s"/>
      <arg name="on" type="b"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- Whether each switch is on. One that cannot be read is off. -->
    <property name="Switches" type="a{sb}" access="read"/>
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
    <!-- Overrides each of the named indicators with "on", "off" or "blink", all in one frame. -->
    <method name="SetIndicators">
      <arg name="states" type="a{ss}" direction="in"/>
    </method>
    <!-- Whether each indicator would be lit if no layer lay over this one. A toggle goes by that. -->
    <method name="GetOwnIndicators">
      <arg name="states" type="a{sb}" direction="out"/>
    </method>
    <!--
      Takes these keys, or every key if the list is empty, in place of any that it had. Of the layers
      that have grabbed a key the highest gets it, with or without content. The program that
      received a press also receives that key's release and gestures. If the layer goes while the key is
      down, its owner gets KeyReleased at once, and nobody gets a gesture.
    -->
    <method name="GrabKeys">
      <arg name="keys" type="as" direction="in"/>
    </method>
    <!-- Gives the keys back. -->
    <method name="UngrabKeys"/>
    <!-- While true, and for as long as the layer lasts, the panel neither dims nor sleeps. -->
    <method name="KeepAwake">
      <arg name="keep_awake" type="b" direction="in"/>
    </method>
    <!--
      Restores a Checkpoint of an earlier layer on this layer, and turns on the Checkpoint signal for
      this layer. An empty checkpoint only turns on the signal. losses describes what was left out because
      it does not fit the configuration.
    -->
    <method name="Resume">
      <arg name="checkpoint" type="s" direction="in"/>
      <arg name="losses" type="as" direction="out"/>
    </method>
    <!--
      To the owner, after Resume: the layer's content, indicators and grab, in a form that only Resume
      reads. It holds every call whose reply came before it.
    -->
    <signal name="Checkpoint">
      <arg name="checkpoint" type="s"/>
    </signal>
    <!-- To the owner: a reload has taken away these keys, which the layer had grabbed by name. -->
    <signal name="GrabLost">
      <arg name="keys" type="as"/>
    </signal>
    <!-- The highest layer with content is shown; of equals, the newest. The base is below all. -->
    <property name="Priority" type="i" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- Whether any of this layer's content is shown. -->
    <property name="Visible" type="b" access="read"/>
  </interface>

  <!--
    On a layer of a panel with keys. Asking wakes the panel, and the daemon then holds the conversation.
    The question covers the layer's own content and takes every key, until it ends. The reply comes once the
    question is shown. A question cancels the layer's earlier one, unless it has that one's option "id". So
    does releasing the layer. docs/dbus-api.md lists the options.
  -->
  <interface name="io.segpanel1.Question">
    <!-- The value is the item's index, as x. -->
    <method name="AskMenu">
      <arg name="items" type="as" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- The value is d if min, max, step or start has decimals, and else x. -->
    <method name="AskNumber">
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- The value is the hour and the minute, as (yy). -->
    <method name="AskTimeOfDay">
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- The value is a string of count digits. -->
    <method name="AskDigits">
      <arg name="count" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!--
      Ends the layer's open question as "cancelled", if it has this id. An empty id means any. After the
      question's end it does nothing.
    -->
    <method name="Cancel">
      <arg name="id" type="s" direction="in"/>
    </method>
    <!--
      To the layer's owner alone, once. outcome is "chosen", with the answer; "cancelled" or "timed-out", with
      an empty string; or "failed", with the cause, if a reload has taken away its keys or its field.
    -->
    <signal name="Answered">
      <arg name="id" type="s"/>
      <arg name="outcome" type="s"/>
      <arg name="value" type="v"/>
    </signal>
    <!-- To the layer's owner alone, for each value that is reached with the option "live". -->
    <signal name="ValueChanged">
      <arg name="id" type="s"/>
      <arg name="value" type="v"/>
    </signal>
  </interface>

  <!--
    On every panel. A value is b for on or off, x or d for a number as in AskNumber, (yy) for a time of day,
    and s for an item or a code.
  -->
  <interface name="io.segpanel1.Preferences">
    <!-- In the order of the configuration. -->
    <method name="GetPreferences">
      <arg name="values" type="a(sv)" direction="out"/>
    </method>
    <!--
      Returns once the value is on the disk. Any value may also be given as a string. NotSaved if the disk
      refuses it; the value then holds until the daemon stops.
    -->
    <method name="SetPreference">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="v" direction="in"/>
    </method>
    <!-- As SetPreference, for several in one write. If any name or value is wrong, none is set. -->
    <method name="SetPreferences">
      <arg name="values" type="a{sv}" direction="in"/>
    </method>
    <!-- Goes back to the defaults, and returns as SetPreference does. -->
    <method name="ResetPreferences"/>
    <!-- Opens their menu, as preferences_key does, and returns once it is shown. -->
    <method name="OpenMenu"/>
    <!-- After the value has reached the disk, or the disk has refused it. -->
    <signal name="PreferenceChanged">
      <arg name="name" type="s"/>
      <arg name="value" type="v"/>
      <arg name="time_us" type="t"/>
    </signal>
    <!-- Why the daemon's preferences are not on the disk; else empty. -->
    <property name="SaveProblem" type="s" access="read"/>
    <!-- A sentence for a damaged file, for each saved value that no longer fits, for too many writes, and for a
         directory that does not outlast a boot. -->
    <property name="Warnings" type="as" access="read"/>
  </interface>

  <!-- On every panel. Keys can be a PIN, so on the system bus it gives AccessDenied to all but root. -->
  <interface name="io.segpanel1.History">
    <!--
      What has happened, oldest first: the entries after an id, of the last seconds, and at most so many of the
      newest. 0 is no limit, for each of the three. An entry has an id, which is the time_us at which it was
      made; its time, in microseconds since 1970; its kind; its text; its program, or ""; and the number of writes that
      it stands for, or 1. A reply has no more than the first 128, so call again after the last of a full one.
    -->
    <method name="GetHistory">
      <arg name="after" type="t" direction="in"/>
      <arg name="seconds" type="d" direction="in"/>
      <arg name="most" type="u" direction="in"/>
      <arg name="entries" type="a(txsssu)" direction="out"/>
    </method>
    <!-- Sent once after each GetHistory, to its caller alone, when there is a newer entry. -->
    <signal name="HistoryChanged"/>
  </interface>

  <!-- On a simulated panel. -->
  <interface name="io.segpanel1.Simulator">
    <!-- Closes or opens a key. As with a real one, it must stay so until it has been debounced. -->
    <method name="SetKey">
      <arg name="key" type="s" direction="in"/>
      <arg name="down" type="b" direction="in"/>
    </method>
    <!--
      Holds a key for duration_ms from when its press is reported, so that none is too short, and
      returns once the release has been reported. Presses of one key take turns. The key comes up even
      if the caller leaves. NoResponse if the chip does not report the key within 3 s.
    -->
    <method name="Press">
      <arg name="key" type="s" direction="in"/>
      <arg name="duration_ms" type="u" direction="in"/>
    </method>
    <!-- Closes or opens a switch, and returns once that has been reported. NoResponse as for Press. -->
    <method name="SetSwitch">
      <arg name="name" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>
    <!-- A brown-out of every module: random RAM and a dark display, until the next refresh. -->
    <method name="PowerCycle"/>
    <!-- The same for one module. They are counted from 1, at the left. -->
    <method name="PowerCycleModule">
      <arg name="module" type="u" direction="in"/>
    </method>
    <!-- Plugs or unplugs every module's cable, which also carries the power. -->
    <method name="SetConnected">
      <arg name="connected" type="b" direction="in"/>
    </method>
    <!-- The same for one module. -->
    <method name="SetModuleConnected">
      <arg name="module" type="u" direction="in"/>
      <arg name="connected" type="b" direction="in"/>
    </method>
    <!-- Moves the whole daemon's time on, for timers, clocks, notifications, animations and sleep, but not
         for keys. What ends in that span is signalled in order, before the reply. -->
    <method name="Advance">
      <arg name="seconds" type="d" direction="in"/>
    </method>
    <!-- As Advance, but at each end it waits until no call has come for 150 ms, or for 1 s at most. -->
    <method name="AdvanceStepwise">
      <arg name="seconds" type="d" direction="in"/>
    </method>
    <!-- A power cut for every panel: only the preferences and a lock with "keep" come back. The switches, the
         time and the history go on. -->
    <method name="Reboot"/>
    <!-- What the chip models decoded from their pins, end to end. Announced at most 30 times a second. -->
    <property name="ChipRam" type="ay" access="read">
      <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
    </property>
    <!-- Whether every chip model's display is on. -->
    <property name="ChipOn" type="b" access="read"/>
    <!-- The first chip model's brightness. -->
    <property name="ChipBrightness" type="u" access="read"/>
    <!-- For each indicator on a GPIO line, whether the level of that simulated line lights it. -->
    <property name="Lamps" type="a{sb}" access="read"/>
    <!-- Whether the level of the buzzer's simulated line sounds it. -->
    <property name="BuzzerOn" type="b" access="read"/>
    <!-- The keys that are down, whoever has them. -->
    <property name="KeysDown" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- How often each rule of the datasheet has been broken. -->
    <property name="Violations" type="a{st}" access="read"/>
  </interface>
</node>
