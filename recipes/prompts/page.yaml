# The enrolment page's wording. Model-written: no native speaker or carer has checked it.
# `fallback` serves the other languages, and is also the language of the program's own messages.
fallback: en

languages:
  en:
    title: Getting to know your voice
    welcome: You will read a few short sentences aloud. Take your time.
    how: Press the big button, read the sentence, then press it again.
    alarm: Some are calls for help, for practice only. Make sure that no alarm is listening.
    resumed: "Sentences recorded: {done} of {total}."
    start: Start
    progress: Sentence {number} of {total}
    sentence: Read it aloud in your usual voice.
    command: This is only practice. Say it as you would at home.
    record: Record
    listening: Listening. Read it now.
    stop: I have said it
    wait: One moment
    next: Next
    back: Back
    listen: Listen
    again: Record again
    skip: Skip
    finish: Finish now
    level: Microphone
    saved: Thank you, that is saved.
    once_more: Once more, please.
    faults:
      silent: That was very quiet. Come a little closer to the microphone.
      clipped: That was too loud for the microphone. Move back a little.
      mismatch: The sentence did not come through clearly. There is no hurry.
    thanks: Thank you
    ready: Now the computer can learn your voice.
    learn: Learn my voice
    learning: The computer is learning your voice. This may take a minute.
    finished: All done
    better: The computer has learned your voice.
    kept: These recordings brought no clear gain, so everything stays as it was.
    errors: "Out of 100 sounds, it misheard {before} before. Now it mishears {after}."
    left_out: "Recordings that could not be used: {count}."
    redo: Record those again
    written: Saved as {output}
    close: Close
    closed: You can close this window now.
    failed: The computer could not learn your voice this time. Your recordings are kept.
    retry: Try again
    trouble: That did not work. It is not your fault.
    no_server: The program is not answering. Start it again, then press the button.
    no_microphone: The microphone is not available. Plug it in, allow the browser to use it, and press the button again.
    insecure: The browser allows the microphone only on the computer that runs the program. Open this page there.
    no_script: This page needs JavaScript.

  fr:
    title: Faisons connaissance avec votre voix
    welcome: Vous allez lire quelques phrases courtes. Prenez votre temps.
    how: Appuyez sur le gros bouton, lisez à voix haute, puis appuyez de nouveau.
    alarm: Il y a des appels à l’aide, pour s’exercer. Vérifiez qu’aucune alarme n’écoute.
    resumed: "Phrases enregistrées\_: {done} sur {total}."
    start: Commencer
    progress: Phrase {number} sur {total}
    sentence: Lisez-la de votre voix habituelle.
    command: Ce n’est qu’un exercice. Dites-le comme à la maison.
    record: Enregistrer
    listening: Le micro écoute. À vous.
    stop: J’ai fini
    wait: Un instant
    next: Suivante
    back: Retour
    listen: Écouter
    again: Recommencer
    skip: Passer
    finish: Terminer
    level: Micro
    saved: Merci, c’est enregistré.
    once_more: Encore une fois, s’il vous plaît.
    faults:
      silent: Le son était très faible. Approchez-vous un peu du micro.
      clipped: C’était trop fort pour le micro. Reculez un peu.
      mismatch: La phrase n’a pas été bien entendue. Rien ne presse.
    thanks: Merci
    ready: L’ordinateur peut maintenant apprendre votre voix.
    learn: Apprendre ma voix
    learning: L’ordinateur apprend votre voix. Cela peut prendre une minute.
    finished: C’est terminé
    better: L’ordinateur a appris votre voix.
    kept: Ces enregistrements n’apportent pas de gain net. Tout reste donc comme avant.
    errors: "Sur 100 sons, il en comprenait mal {before}. Maintenant, {after}."
    left_out: "Enregistrements inutilisables\_: {count}."
    redo: Les refaire
    written: Enregistré sous {output}
    close: Fermer
    closed: Vous pouvez fermer cette fenêtre.
    failed: L’ordinateur n’a pas pu apprendre votre voix cette fois. Vos enregistrements sont conservés.
    retry: Réessayer
    trouble: Cela n’a pas marché. Vous n’y êtes pour rien.
    no_server: Le programme ne répond pas. Relancez-le, puis appuyez sur le bouton.
    no_microphone: Le micro n’est pas disponible. Branchez-le, autorisez le navigateur à l’utiliser, puis appuyez de nouveau.
    insecure: Le navigateur n’autorise le micro que sur l’ordinateur où tourne le programme. Ouvrez-y cette page.
    no_script: Cette page a besoin de JavaScript.

  nl:
    title: Kennismaken met uw stem
    welcome: U leest zo een paar korte zinnen voor. Neem rustig de tijd.
    how: Druk op de grote knop, lees de zin voor en druk dan nog eens.
    alarm: U oefent ook het roepen om hulp. Zorg dat er geen alarm meeluistert.
    resumed: "Opgenomen zinnen: {done} van de {total}."
    start: Beginnen
    progress: Zin {number} van {total}
    sentence: Lees de zin voor met uw gewone stem.
    command: Dit is maar een oefening. Zeg het zoals u het thuis zou zeggen.
    record: Opnemen
    listening: De microfoon luistert. Gaat uw gang.
    stop: Ik ben klaar
    wait: Een ogenblik
    next: Volgende
    back: Terug
    listen: Luisteren
    again: Opnieuw opnemen
    skip: Overslaan
    finish: Nu afronden
    level: Microfoon
    saved: Dank u, het is opgeslagen.
    once_more: Nog een keer, alstublieft.
    faults:
      silent: Het geluid was erg zacht. Kom wat dichter bij de microfoon.
      clipped: Dat was te hard voor de microfoon. Ga iets naar achteren.
      mismatch: De zin kwam niet goed door. Er is geen haast.
    thanks: Dank u wel
    ready: Nu kan de computer uw stem leren kennen.
    learn: Leer mijn stem
    learning: De computer leert uw stem kennen. Dat kan een minuut duren.
    finished: Helemaal klaar
    better: De computer kent nu uw stem.
    kept: Deze opnamen gaven geen duidelijke verbetering, dus alles blijft zoals het was.
    errors: "Van de 100 klanken verstond hij er eerst {before} verkeerd. Nu zijn het er {after}."
    left_out: "Opnamen die niet bruikbaar waren: {count}."
    redo: Die opnieuw opnemen
    written: Opgeslagen als {output}
    close: Afsluiten
    closed: U kunt dit venster nu sluiten.
    failed: Het is deze keer niet gelukt om uw stem te leren. Uw opnamen blijven bewaard.
    retry: Opnieuw proberen
    trouble: Dat is niet gelukt. Het ligt niet aan u.
    no_server: Het programma antwoordt niet. Start het opnieuw en druk dan op de knop.
    no_microphone: De microfoon is niet beschikbaar. Sluit hem aan, geef de browser toestemming en druk nog eens op de knop.
    insecure: De browser staat de microfoon alleen toe op de computer waarop het programma draait. Open deze pagina daar.
    no_script: Deze pagina heeft JavaScript nodig.

  es:
    title: Vamos a conocer su voz
    welcome: Va a leer en voz alta unas frases cortas. Tómese su tiempo.
    how: Pulse el botón grande, lea la frase y vuelva a pulsarlo.
    alarm: Algunas piden ayuda, solo para practicar. Compruebe que ninguna alarma esté escuchando.
    resumed: "Frases grabadas: {done} de {total}."
    start: Empezar
    progress: Frase {number} de {total}
    sentence: Léala con su voz de siempre.
    command: Es solo una práctica. Dígalo como lo diría en casa.
    record: Grabar
    listening: El micrófono escucha. Adelante.
    stop: Ya lo he dicho
    wait: Un momento
    next: Siguiente
    back: Atrás
    listen: Escuchar
    again: Grabar de nuevo
    skip: Saltar
    finish: Terminar ya
    level: Micrófono
    saved: Gracias, ya está guardada.
    once_more: Otra vez, por favor.
    faults:
      silent: Se ha oído muy bajo. Acérquese un poco al micrófono.
      clipped: Ha sonado demasiado fuerte. Aléjese un poco del micrófono.
      mismatch: La frase no se ha entendido bien. No hay prisa.
    thanks: Gracias
    ready: Ahora el equipo puede aprender su voz.
    learn: Aprender mi voz
    learning: El equipo está aprendiendo su voz. Puede tardar un minuto.
    finished: Todo listo
    better: El equipo ha aprendido su voz.
    kept: Estas grabaciones no dan una mejora clara, así que todo queda como estaba.
    errors: "De cada 100 sonidos, antes entendía mal {before}. Ahora, {after}."
    left_out: "Grabaciones que no se han podido usar: {count}."
    redo: Grabarlas de nuevo
    written: Guardado como {output}
    close: Cerrar
    closed: Ya puede cerrar esta ventana.
    failed: Esta vez el equipo no ha podido aprender su voz. Sus grabaciones se conservan.
    retry: Intentar de nuevo
    trouble: No ha funcionado. No es culpa suya.
    no_server: El programa no responde. Inícielo de nuevo y pulse el botón.
    no_microphone: El micrófono no está disponible. Conéctelo, dé permiso al navegador y vuelva a pulsar el botón.
    insecure: El navegador solo permite el micrófono en el equipo donde funciona el programa. Abra allí esta página.
    no_script: Esta página necesita JavaScript.
