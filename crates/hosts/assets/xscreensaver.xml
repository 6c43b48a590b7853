<?xml version="1.0" encoding="UTF-8"?>

<screensaver name="fiddlehead" _label="Fiddlehead" gl="yes">

  <command arg="--root"/>

  <number id="seconds" type="spinbutton" arg="--seconds %"
          _label="Seconds on each scene (0: its own length)" low="0" high="3600" default="0"/>

  <number id="fps" type="slider" arg="--fps %"
          _label="Frame rate" _low-label="Low" _high-label="High" low="10" high="60" default="30"/>

  <select id="scenes">
    <option id="all" _label="All scenes"/>
{scenes}
  </select>

  <select id="palette">
    <option id="auto" _label="Changing palettes"/>
{palettes}
  </select>

  <hgroup>
    <boolean id="no-captions" _label="Hide captions" arg-set="--no-captions"/>
    <boolean id="starred" _label="Only starred figures" arg-set="--starred"/>
    <boolean id="calm" _label="Calm motion" arg-set="--calm"/>
  </hgroup>

  <_description>
Ferns, dragons, carpets, plants, invaders and fractal monsters build themselves, one after another.

Options left at their defaults here follow Fiddlehead's own settings file.
  </_description>
</screensaver>
