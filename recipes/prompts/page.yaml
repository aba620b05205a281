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
    earlier_kept: Your earlier recording is still saved. The new one was not kept.
    faults:
      muted: No sound came from the microphone. Check that it is switched on and not muted.
      silent: That was very quiet. Come a little closer to the microphone.
      clipped: That was too loud for the microphone. Move back a little.
      mismatch: The sentence did not come through clearly. There is no hurry.
    thanks: Thank you
    ready: Now the computer can learn your voice.
    learn: Learn my voice
    learning: The computer is learning your voice. This may take a minute.
    finished: All done
    outcomes:
      better: The computer has learned your voice. It now hears you better.
      perhaps_better: The computer was adjusted to your voice. It did a little better on these sentences, but that may be chance.
      no_gain: The computer was adjusted to your voice, but it did no better on these sentences.
      untested: The computer was adjusted to your voice. There were too few sentences to check whether that helps.
      unchanged: Nothing has changed. These recordings did not help the computer to hear you better.
    errors: "Out of 100 sounds, it misheard {before} before. Now it mishears {after}."
    more: Recording the other sentences may help.
    used: "Recordings used: {count}."
    left_out: "Recordings that could not be used: {count}."
    redo: Record those again
    written: Saved as {output}
    next_speaker: Next person
    collected: "In all so far: {minutes} minutes. People: {speakers}."
    close: Close
    closed: You can close this window now.
    failed: The computer could not learn your voice this time. Your recordings are kept.
    retry: Try again
    trouble: That did not work. It is not your fault.
    details: Technical details
    no_server: The program is not answering. Start it again, then press the button.
    new_address: The program is not answering. If it has stopped, start it again and open the new address that it shows. What was saved is kept.
    no_microphone: The microphone is not available. Plug it in, allow the browser to use it, and press the button again.
    insecure: The browser does not allow the microphone at this address. Start the program with --https and open the address that it shows.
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
    earlier_kept: Votre enregistrement précédent est conservé. Le nouveau n’a pas été gardé.
    faults:
      muted: Aucun son ne vient du micro. Vérifiez qu’il est allumé et que le son n’est pas coupé.
      silent: Le son était très faible. Approchez-vous un peu du micro.
      clipped: C’était trop fort pour le micro. Reculez un peu.
      mismatch: La phrase n’a pas été bien entendue. Rien ne presse.
    thanks: Merci
    ready: L’ordinateur peut maintenant apprendre votre voix.
    learn: Apprendre ma voix
    learning: L’ordinateur apprend votre voix. Cela peut prendre une minute.
    finished: C’est terminé
    outcomes:
      better: L’ordinateur a appris votre voix. Il vous comprend mieux qu’avant.
      perhaps_better: L’ordinateur a été réglé sur votre voix. Il comprend un peu mieux ces phrases, mais c’est peut-être un hasard.
      no_gain: L’ordinateur a été réglé sur votre voix, mais il ne comprend pas mieux ces phrases qu’avant.
      untested: L’ordinateur a été réglé sur votre voix. Il y avait trop peu de phrases pour vérifier si cela aide.
      unchanged: Rien n’a changé. Ces enregistrements n’ont pas aidé l’ordinateur à mieux vous comprendre.
    errors: "Sur 100 sons, il en comprenait mal {before}. Maintenant, {after}."
    more: Enregistrer les autres phrases peut aider.
    used: "Enregistrements utilisés\_:\_{count}."
    left_out: "Enregistrements inutilisables\_:\_{count}."
    redo: Les refaire
    written: Enregistré sous {output}
    next_speaker: Personne suivante
    collected: "En tout\_: {minutes} minutes. Personnes\_: {speakers}."
    close: Fermer
    closed: Vous pouvez fermer cette fenêtre.
    failed: L’ordinateur n’a pas pu apprendre votre voix cette fois. Vos enregistrements sont conservés.
    retry: Réessayer
    trouble: Cela n’a pas marché. Vous n’y êtes pour rien.
    details: Détails techniques (en anglais)
    no_server: Le programme ne répond pas. Relancez-le, puis appuyez sur le bouton.
    new_address: Le programme ne répond pas. S’il est arrêté, relancez-le et ouvrez la nouvelle adresse qu’il affiche. Ce qui est enregistré est conservé.
    no_microphone: Le micro n’est pas disponible. Branchez-le, autorisez le navigateur à l’utiliser, puis appuyez de nouveau.
    insecure: Le navigateur n’autorise pas le micro à cette adresse. Lancez le programme avec --https et ouvrez l’adresse qu’il affiche.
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
    earlier_kept: Uw eerdere opname is nog bewaard. De nieuwe is niet opgeslagen.
    faults:
      muted: Er kwam geen geluid uit de microfoon. Kijk of hij aanstaat en niet gedempt is.
      silent: Het geluid was erg zacht. Kom wat dichter bij de microfoon.
      clipped: Dat was te hard voor de microfoon. Ga iets naar achteren.
      mismatch: De zin kwam niet goed door. Er is geen haast.
    thanks: Dank u wel
    ready: Nu kan de computer uw stem leren kennen.
    learn: Leer mijn stem
    learning: De computer leert uw stem kennen. Dat kan een minuut duren.
    finished: Helemaal klaar
    outcomes:
      better: De computer kent nu uw stem. Hij verstaat u beter dan eerst.
      perhaps_better: De computer is op uw stem afgesteld. Hij verstaat deze zinnen iets beter, maar dat kan toeval zijn.
      no_gain: De computer is op uw stem afgesteld, maar hij verstaat deze zinnen niet beter dan eerst.
      untested: De computer is op uw stem afgesteld. Er waren te weinig zinnen om na te gaan of dat helpt.
      unchanged: Er is niets veranderd. Met deze opnamen verstaat de computer u niet beter.
    errors: "Van de 100 klanken verstond hij er eerst {before} verkeerd. Nu zijn het er {after}."
    more: Het kan helpen om ook de andere zinnen op te nemen.
    used: "Gebruikte opnamen: {count}."
    left_out: "Opnamen die niet bruikbaar waren: {count}."
    redo: Die opnieuw opnemen
    written: Opgeslagen als {output}
    next_speaker: Volgende persoon
    collected: "Tot nu toe: {minutes} minuten. Personen: {speakers}."
    close: Afsluiten
    closed: U kunt dit venster nu sluiten.
    failed: Het is deze keer niet gelukt om uw stem te leren. Uw opnamen blijven bewaard.
    retry: Opnieuw proberen
    trouble: Dat is niet gelukt. Het ligt niet aan u.
    details: Technische details (in het Engels)
    no_server: Het programma antwoordt niet. Start het opnieuw en druk dan op de knop.
    new_address: Het programma antwoordt niet. Is het gestopt, start het dan opnieuw en open het nieuwe adres dat het toont. Wat is opgeslagen, blijft bewaard.
    no_microphone: De microfoon is niet beschikbaar. Sluit hem aan, geef de browser toestemming en druk nog eens op de knop.
    insecure: De browser staat de microfoon op dit adres niet toe. Start het programma met --https en open het adres dat het toont.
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
    earlier_kept: Su grabación anterior sigue guardada. La nueva no se ha guardado.
    faults:
      muted: No llega ningún sonido del micrófono. Compruebe que está encendido y que no está silenciado.
      silent: Se ha oído muy bajo. Acérquese un poco al micrófono.
      clipped: Ha sonado demasiado fuerte. Aléjese un poco del micrófono.
      mismatch: La frase no se ha entendido bien. No hay prisa.
    thanks: Gracias
    ready: Ahora el equipo puede aprender su voz.
    learn: Aprender mi voz
    learning: El equipo está aprendiendo su voz. Puede tardar un minuto.
    finished: Todo listo
    outcomes:
      better: El equipo ha aprendido su voz. Ahora le entiende mejor.
      perhaps_better: El equipo se ha ajustado a su voz. Entiende un poco mejor estas frases, pero puede ser casualidad.
      no_gain: El equipo se ha ajustado a su voz, pero no entiende estas frases mejor que antes.
      untested: El equipo se ha ajustado a su voz. Había muy pocas frases para comprobar si eso ayuda.
      unchanged: No ha cambiado nada. Estas grabaciones no han ayudado al equipo a entenderle mejor.
    errors: "De cada 100 sonidos, antes entendía mal {before}. Ahora, {after}."
    more: Grabar las demás frases puede ayudar.
    used: "Grabaciones usadas: {count}."
    left_out: "Grabaciones que no se han podido usar: {count}."
    redo: Grabarlas de nuevo
    written: Guardado como {output}
    next_speaker: Siguiente persona
    collected: "En total: {minutes} minutos. Personas: {speakers}."
    close: Cerrar
    closed: Ya puede cerrar esta ventana.
    failed: Esta vez el equipo no ha podido aprender su voz. Sus grabaciones se conservan.
    retry: Intentar de nuevo
    trouble: No ha funcionado. No es culpa suya.
    details: Detalles técnicos (en inglés)
    no_server: El programa no responde. Inícielo de nuevo y pulse el botón.
    new_address: El programa no responde. Si se ha detenido, inícielo de nuevo y abra la nueva dirección que muestra. Lo guardado se conserva.
    no_microphone: El micrófono no está disponible. Conéctelo, dé permiso al navegador y vuelva a pulsar el botón.
    insecure: El navegador no permite el micrófono en esta dirección. Inicie el programa con --https y abra la dirección que muestra.
    no_script: Esta página necesita JavaScript.

  de:
    title: Ihre Stimme kennenlernen
    welcome: Sie lesen gleich ein paar kurze Sätze vor. Lassen Sie sich Zeit.
    how: Drücken Sie den großen Knopf, lesen Sie den Satz und drücken Sie noch einmal.
    alarm: Zur Übung sind auch Hilferufe dabei. Achten Sie darauf, dass kein Alarm mithört.
    resumed: "Aufgenommene Sätze: {done} von {total}."
    start: Anfangen
    progress: Satz {number} von {total}
    sentence: Lesen Sie ihn mit Ihrer gewohnten Stimme vor.
    command: Das ist nur eine Übung. Sagen Sie es so wie zu Hause.
    record: Aufnehmen
    listening: Das Mikrofon hört zu. Bitte lesen Sie jetzt.
    stop: Ich bin fertig
    wait: Einen Moment
    next: Weiter
    back: Zurück
    listen: Anhören
    again: Neu aufnehmen
    skip: Überspringen
    finish: Jetzt beenden
    level: Mikrofon
    saved: Danke, das ist gespeichert.
    once_more: Bitte noch einmal.
    earlier_kept: Ihre frühere Aufnahme ist noch gespeichert. Die neue wurde nicht behalten.
    faults:
      muted: Vom Mikrofon kam kein Ton. Prüfen Sie, ob es eingeschaltet und nicht stumm ist.
      silent: Das war sehr leise. Kommen Sie etwas näher ans Mikrofon.
      clipped: Das war zu laut für das Mikrofon. Gehen Sie etwas zurück.
      mismatch: Der Satz kam nicht deutlich an. Es eilt nicht.
    thanks: Danke
    ready: Jetzt kann der Computer Ihre Stimme lernen.
    learn: Meine Stimme lernen
    learning: Der Computer lernt Ihre Stimme. Das kann eine Minute dauern.
    finished: Fertig
    outcomes:
      better: Der Computer hat Ihre Stimme gelernt. Er versteht Sie jetzt besser.
      perhaps_better: Der Computer wurde auf Ihre Stimme eingestellt. Er versteht diese Sätze etwas besser, aber das kann Zufall sein.
      no_gain: Der Computer wurde auf Ihre Stimme eingestellt, versteht diese Sätze aber nicht besser.
      untested: Der Computer wurde auf Ihre Stimme eingestellt. Es waren zu wenige Sätze, um zu prüfen, ob das hilft.
      unchanged: Nichts hat sich geändert. Diese Aufnahmen haben dem Computer nicht geholfen, Sie besser zu verstehen.
    errors: Von 100 Lauten verstand er vorher {before} falsch. Jetzt sind es {after}.
    more: Es kann helfen, auch die übrigen Sätze aufzunehmen.
    used: "Verwendete Aufnahmen: {count}."
    left_out: "Unbrauchbare Aufnahmen: {count}."
    redo: Diese neu aufnehmen
    written: Gespeichert als {output}
    next_speaker: Nächste Person
    collected: "Minuten bisher: {minutes}. Personen: {speakers}."
    close: Schließen
    closed: Sie können dieses Fenster jetzt schließen.
    failed: Der Computer konnte Ihre Stimme diesmal nicht lernen. Ihre Aufnahmen bleiben erhalten.
    retry: Noch einmal versuchen
    trouble: Das hat nicht geklappt. Es liegt nicht an Ihnen.
    details: Technische Angaben (auf Englisch)
    no_server: Das Programm antwortet nicht. Starten Sie es neu und drücken Sie dann den Knopf.
    new_address: Das Programm antwortet nicht. Falls es beendet ist, starten Sie es neu und öffnen Sie die neue Adresse, die es anzeigt. Was gespeichert wurde, bleibt erhalten.
    no_microphone: Das Mikrofon ist nicht verfügbar. Schließen Sie es an, erlauben Sie dem Browser den Zugriff und drücken Sie noch einmal den Knopf.
    insecure: Der Browser erlaubt das Mikrofon unter dieser Adresse nicht. Starten Sie das Programm mit --https und öffnen Sie die Adresse, die es anzeigt.
    no_script: Diese Seite braucht JavaScript.

  it:
    title: Conosciamo la sua voce
    welcome: Leggerà ad alta voce alcune frasi brevi. Faccia con calma.
    how: Prema il pulsante grande, legga la frase, poi lo prema di nuovo.
    alarm: Alcune sono richieste di aiuto, solo per prova. Controlli che nessun allarme sia in ascolto.
    resumed: "Frasi registrate: {done} su {total}."
    start: Inizia
    progress: Frase {number} di {total}
    sentence: La legga con la sua voce di sempre.
    command: È solo una prova. Lo dica come farebbe a casa.
    record: Registra
    listening: Il microfono ascolta. Legga pure.
    stop: Ho finito
    wait: Un momento
    next: Avanti
    back: Indietro
    listen: Ascolta
    again: Registra di nuovo
    skip: Salta
    finish: Termina ora
    level: Microfono
    saved: Grazie, è stato salvato.
    once_more: Ancora una volta, per favore.
    earlier_kept: La registrazione precedente è ancora salvata. Quella nuova non è stata tenuta.
    faults:
      muted: Dal microfono non è arrivato alcun suono. Controlli che sia acceso e non silenziato.
      silent: Il suono era molto debole. Si avvicini un po’ al microfono.
      clipped: Era troppo forte per il microfono. Si allontani un po’.
      mismatch: La frase non si è sentita bene. Non c’è fretta.
    thanks: Grazie
    ready: Ora il computer può imparare la sua voce.
    learn: Impara la mia voce
    learning: Il computer sta imparando la sua voce. Può volerci un minuto.
    finished: Finito
    outcomes:
      better: Il computer ha imparato la sua voce. Ora la capisce meglio.
      perhaps_better: Il computer è stato regolato sulla sua voce. Capisce un po’ meglio queste frasi, ma può essere un caso.
      no_gain: Il computer è stato regolato sulla sua voce, ma non capisce meglio queste frasi.
      untested: Il computer è stato regolato sulla sua voce. Le frasi erano troppo poche per verificare se serve.
      unchanged: Non è cambiato nulla. Queste registrazioni non hanno aiutato il computer a capirla meglio.
    errors: Su 100 suoni, prima ne capiva male {before}. Ora {after}.
    more: Registrare le altre frasi può aiutare.
    used: "Registrazioni usate: {count}."
    left_out: "Registrazioni inutilizzabili: {count}."
    redo: Registrale di nuovo
    written: Salvato come {output}
    next_speaker: Prossima persona
    collected: "Minuti finora: {minutes}. Persone: {speakers}."
    close: Chiudi
    closed: Ora può chiudere questa finestra.
    failed: Questa volta il computer non è riuscito a imparare la sua voce. Le registrazioni sono conservate.
    retry: Riprova
    trouble: Non ha funzionato. Non è colpa sua.
    details: Dettagli tecnici (in inglese)
    no_server: Il programma non risponde. Lo riavvii, poi prema il pulsante.
    new_address: Il programma non risponde. Se si è fermato, lo riavvii e apra il nuovo indirizzo che mostra. Ciò che è stato salvato resta.
    no_microphone: Il microfono non è disponibile. Lo colleghi, permetta al browser di usarlo e prema di nuovo il pulsante.
    insecure: Il browser non permette il microfono a questo indirizzo. Avvii il programma con --https e apra l’indirizzo che mostra.
    no_script: Questa pagina richiede JavaScript.

  pt:
    title: Vamos conhecer a sua voz
    welcome: Vai ler algumas frases curtas em voz alta. Não tenha pressa.
    how: Carregue no botão grande, leia a frase e carregue outra vez.
    alarm: Algumas são pedidos de ajuda, só para treinar. Confirme que nenhum alarme está à escuta.
    resumed: "Frases gravadas: {done} de {total}."
    start: Começar
    progress: Frase {number} de {total}
    sentence: Leia-a com a sua voz habitual.
    command: É só um treino. Diga-o como diria em casa.
    record: Gravar
    listening: O microfone está a ouvir. Pode ler.
    stop: Já disse
    wait: Um momento
    next: Seguinte
    back: Voltar
    listen: Ouvir
    again: Gravar de novo
    skip: Saltar
    finish: Terminar agora
    level: Microfone
    saved: Obrigado, ficou guardado.
    once_more: Mais uma vez, por favor.
    earlier_kept: A sua gravação anterior continua guardada. A nova não foi guardada.
    faults:
      muted: Não veio nenhum som do microfone. Verifique se está ligado e não está silenciado.
      silent: O som estava muito baixo. Aproxime-se um pouco do microfone.
      clipped: Foi alto demais para o microfone. Afaste-se um pouco.
      mismatch: A frase não se ouviu bem. Não há pressa.
    thanks: Obrigado
    ready: Agora o computador pode aprender a sua voz.
    learn: Aprender a minha voz
    learning: O computador está a aprender a sua voz. Pode demorar um minuto.
    finished: Terminado
    outcomes:
      better: O computador aprendeu a sua voz. Agora percebe-a melhor.
      perhaps_better: O computador foi ajustado à sua voz. Percebe um pouco melhor estas frases, mas pode ser por acaso.
      no_gain: O computador foi ajustado à sua voz, mas não percebe melhor estas frases.
      untested: O computador foi ajustado à sua voz. As frases foram poucas para verificar se isso ajuda.
      unchanged: Nada mudou. Estas gravações não ajudaram o computador a perceber melhor a sua voz.
    errors: Em 100 sons, antes percebia mal {before}. Agora, {after}.
    more: Gravar as outras frases pode ajudar.
    used: "Gravações usadas: {count}."
    left_out: "Gravações que não foi possível usar: {count}."
    redo: Gravá-las de novo
    written: Guardado como {output}
    next_speaker: Pessoa seguinte
    collected: "Minutos até agora: {minutes}. Pessoas: {speakers}."
    close: Fechar
    closed: Já pode fechar esta janela.
    failed: Desta vez, o computador não conseguiu aprender a sua voz. As suas gravações ficam guardadas.
    retry: Tentar de novo
    trouble: Não funcionou. A culpa não é sua.
    details: Detalhes técnicos (em inglês)
    no_server: O programa não responde. Inicie-o de novo e carregue no botão.
    new_address: O programa não responde. Se parou, inicie-o de novo e abra o novo endereço que ele mostrar. O que foi guardado mantém-se.
    no_microphone: O microfone não está disponível. Ligue-o, permita que o navegador o use e carregue outra vez no botão.
    insecure: O navegador não permite o microfone neste endereço. Inicie o programa com --https e abra o endereço que ele mostrar.
    no_script: Esta página precisa de JavaScript.

  pl:
    title: Poznajmy Twój głos
    welcome: Przeczytasz na głos kilka krótkich zdań. Nie trzeba się spieszyć.
    how: Naciśnij duży przycisk, przeczytaj zdanie i naciśnij go ponownie.
    alarm: Niektóre to wołania o pomoc, tylko na próbę. Upewnij się, że żaden alarm nie nasłuchuje.
    resumed: "Nagrane zdania: {done} z {total}."
    start: Zacznij
    progress: Zdanie {number} z {total}
    sentence: Przeczytaj je swoim zwykłym głosem.
    command: To tylko próba. Powiedz to tak jak w domu.
    record: Nagraj
    listening: Mikrofon słucha. Można czytać.
    stop: Gotowe
    wait: Chwileczkę
    next: Dalej
    back: Wstecz
    listen: Posłuchaj
    again: Nagraj ponownie
    skip: Pomiń
    finish: Zakończ teraz
    level: Mikrofon
    saved: Dziękujemy, zapisano.
    once_more: Jeszcze raz, proszę.
    earlier_kept: Poprzednie nagranie jest nadal zapisane. Nowego nie zachowano.
    faults:
      muted: Z mikrofonu nie dotarł żaden dźwięk. Sprawdź, czy jest włączony i czy nie jest wyciszony.
      silent: To było bardzo cicho. Przysuń się trochę do mikrofonu.
      clipped: To było za głośno dla mikrofonu. Odsuń się trochę.
      mismatch: Zdania nie było dobrze słychać. Nie ma pośpiechu.
    thanks: Dziękujemy
    ready: Teraz komputer może nauczyć się Twojego głosu.
    learn: Naucz się mojego głosu
    learning: Komputer uczy się Twojego głosu. To może potrwać minutę.
    finished: To wszystko
    outcomes:
      better: Komputer nauczył się Twojego głosu. Teraz lepiej Cię rozumie.
      perhaps_better: Komputer dostosowano do Twojego głosu. Rozumie te zdania trochę lepiej, ale to może być przypadek.
      no_gain: Komputer dostosowano do Twojego głosu, ale nie rozumie tych zdań lepiej.
      untested: Komputer dostosowano do Twojego głosu. Zdań było za mało, by sprawdzić, czy to pomaga.
      unchanged: Nic się nie zmieniło. Te nagrania nie pomogły komputerowi lepiej Cię rozumieć.
    errors: Na 100 głosek wcześniej mylił {before}. Teraz myli {after}.
    more: Nagranie pozostałych zdań może pomóc.
    used: "Użyte nagrania: {count}."
    left_out: "Nagrania, których nie dało się użyć: {count}."
    redo: Nagraj je ponownie
    written: Zapisano jako {output}
    next_speaker: Następna osoba
    collected: "Minuty do tej pory: {minutes}. Osoby: {speakers}."
    close: Zamknij
    closed: Można już zamknąć to okno.
    failed: Tym razem komputer nie zdołał nauczyć się Twojego głosu. Nagrania są zachowane.
    retry: Spróbuj ponownie
    trouble: Nie udało się. To nie Twoja wina.
    details: Szczegóły techniczne (po angielsku)
    no_server: Program nie odpowiada. Uruchom go ponownie, a potem naciśnij przycisk.
    new_address: Program nie odpowiada. Jeśli się zatrzymał, uruchom go ponownie i otwórz nowy adres, który pokaże. To, co zapisano, jest zachowane.
    no_microphone: Mikrofon jest niedostępny. Podłącz go, pozwól przeglądarce go używać i ponownie naciśnij przycisk.
    insecure: Przeglądarka nie pozwala używać mikrofonu pod tym adresem. Uruchom program z --https i otwórz adres, który pokaże.
    no_script: Ta strona wymaga JavaScriptu.

  ro:
    title: Să vă cunoaștem vocea
    welcome: Veți citi cu voce tare câteva propoziții scurte. Nu vă grăbiți.
    how: Apăsați butonul mare, citiți propoziția, apoi apăsați din nou.
    alarm: Unele sunt strigăte de ajutor, doar ca exercițiu. Asigurați-vă că nicio alarmă nu ascultă.
    resumed: "Propoziții înregistrate: {done} din {total}."
    start: Începe
    progress: Propoziția {number} din {total}
    sentence: Citiți-o cu vocea dumneavoastră obișnuită.
    command: Este doar un exercițiu. Spuneți așa cum ați spune acasă.
    record: Înregistrează
    listening: Microfonul ascultă. Puteți citi.
    stop: Am terminat
    wait: Un moment
    next: Înainte
    back: Înapoi
    listen: Ascultă
    again: Înregistrează din nou
    skip: Sari peste
    finish: Încheie acum
    level: Microfon
    saved: Mulțumim, s-a salvat.
    once_more: Încă o dată, vă rugăm.
    earlier_kept: Înregistrarea anterioară este încă salvată. Cea nouă nu a fost păstrată.
    faults:
      muted: De la microfon nu a venit niciun sunet. Verificați că este pornit și că sunetul nu este oprit.
      silent: S-a auzit foarte încet. Apropiați-vă puțin de microfon.
      clipped: A fost prea tare pentru microfon. Depărtați-vă puțin.
      mismatch: Propoziția nu s-a auzit clar. Nu este nicio grabă.
    thanks: Mulțumim
    ready: Acum calculatorul vă poate învăța vocea.
    learn: Învață-mi vocea
    learning: Calculatorul vă învață vocea. Poate dura un minut.
    finished: Gata
    outcomes:
      better: Calculatorul v-a învățat vocea. Acum vă înțelege mai bine.
      perhaps_better: Calculatorul a fost reglat pentru vocea dumneavoastră. Înțelege puțin mai bine aceste propoziții, dar poate fi o întâmplare.
      no_gain: Calculatorul a fost reglat pentru vocea dumneavoastră, dar nu înțelege mai bine aceste propoziții.
      untested: Calculatorul a fost reglat pentru vocea dumneavoastră. Au fost prea puține propoziții pentru a verifica dacă ajută.
      unchanged: Nu s-a schimbat nimic. Aceste înregistrări nu au ajutat calculatorul să vă înțeleagă mai bine.
    errors: Din 100 de sunete, înainte înțelegea greșit {before}. Acum, {after}.
    more: Înregistrarea celorlalte propoziții poate ajuta.
    used: "Înregistrări folosite: {count}."
    left_out: "Înregistrări care nu au putut fi folosite: {count}."
    redo: Înregistrează-le din nou
    written: Salvat ca {output}
    next_speaker: Persoana următoare
    collected: "Minute până acum: {minutes}. Persoane: {speakers}."
    close: Închide
    closed: Acum puteți închide această fereastră.
    failed: De data aceasta, calculatorul nu a putut să vă învețe vocea. Înregistrările sunt păstrate.
    retry: Încearcă din nou
    trouble: Nu a mers. Nu este vina dumneavoastră.
    details: Detalii tehnice (în engleză)
    no_server: Programul nu răspunde. Porniți-l din nou, apoi apăsați butonul.
    new_address: Programul nu răspunde. Dacă s-a oprit, porniți-l din nou și deschideți noua adresă pe care o afișează. Ce s-a salvat este păstrat.
    no_microphone: Microfonul nu este disponibil. Conectați-l, permiteți browserului să îl folosească și apăsați din nou butonul.
    insecure: Browserul nu permite microfonul la această adresă. Porniți programul cu --https și deschideți adresa pe care o afișează.
    no_script: Această pagină are nevoie de JavaScript.

  cs:
    title: Seznámení s vaším hlasem
    welcome: Přečtete nahlas několik krátkých vět. Nespěchejte.
    how: Stiskněte velké tlačítko, přečtěte větu a stiskněte ho znovu.
    alarm: Některé jsou volání o pomoc, jen na zkoušku. Ujistěte se, že žádný alarm neposlouchá.
    resumed: "Nahrané věty: {done} z {total}."
    start: Začít
    progress: Věta {number} z {total}
    sentence: Přečtěte ji svým obvyklým hlasem.
    command: Je to jen zkouška. Řekněte to tak jako doma.
    record: Nahrát
    listening: Mikrofon poslouchá. Můžete číst.
    stop: Hotovo
    wait: Okamžik
    next: Další
    back: Zpět
    listen: Poslechnout
    again: Nahrát znovu
    skip: Přeskočit
    finish: Ukončit
    level: Mikrofon
    saved: Děkujeme, je to uloženo.
    once_more: Ještě jednou, prosím.
    earlier_kept: Předchozí nahrávka je stále uložená. Nová se neuložila.
    faults:
      muted: Z mikrofonu nepřišel žádný zvuk. Zkontrolujte, že je zapnutý a není ztlumený.
      silent: Bylo to velmi potichu. Přibližte se trochu k mikrofonu.
      clipped: Na mikrofon to bylo příliš hlasité. Trochu se vzdalte.
      mismatch: Větu nebylo dobře slyšet. Není kam spěchat.
    thanks: Děkujeme
    ready: Teď se počítač může naučit váš hlas.
    learn: Naučit se můj hlas
    learning: Počítač se učí váš hlas. Může to trvat minutu.
    finished: To je vše
    outcomes:
      better: Počítač se naučil váš hlas. Teď vám rozumí lépe.
      perhaps_better: Počítač se přizpůsobil vašemu hlasu. Těmto větám rozumí o něco lépe, ale může to být náhoda.
      no_gain: Počítač se přizpůsobil vašemu hlasu, ale těmto větám lépe nerozumí.
      untested: Počítač se přizpůsobil vašemu hlasu. Vět bylo příliš málo na ověření, zda to pomáhá.
      unchanged: Nic se nezměnilo. Tyto nahrávky počítači nepomohly, aby vám rozuměl lépe.
    errors: Ze 100 hlásek jich dříve špatně rozpoznal {before}. Teď {after}.
    more: Může pomoci nahrát i ostatní věty.
    used: "Použité nahrávky: {count}."
    left_out: "Nahrávky, které nešlo použít: {count}."
    redo: Nahrát je znovu
    written: Uloženo jako {output}
    next_speaker: Další osoba
    collected: "Zatím minut: {minutes}. Osob: {speakers}."
    close: Zavřít
    closed: Toto okno už můžete zavřít.
    failed: Počítač se tentokrát nedokázal váš hlas naučit. Vaše nahrávky zůstávají uložené.
    retry: Zkusit znovu
    trouble: Nepodařilo se to. Není to vaše chyba.
    details: Technické podrobnosti (anglicky)
    no_server: Program neodpovídá. Spusťte ho znovu a pak stiskněte tlačítko.
    new_address: Program neodpovídá. Pokud skončil, spusťte ho znovu a otevřete novou adresu, kterou ukáže. Co bylo uloženo, zůstává.
    no_microphone: Mikrofon není dostupný. Připojte ho, povolte prohlížeči jeho použití a stiskněte tlačítko znovu.
    insecure: Prohlížeč na této adrese mikrofon nepovoluje. Spusťte program s --https a otevřete adresu, kterou ukáže.
    no_script: Tato stránka potřebuje JavaScript.

  ca:
    title: Coneguem la vostra veu
    welcome: Llegireu unes quantes frases curtes en veu alta. Preneu-vos el temps que calgui.
    how: Premeu el botó gran, llegiu la frase i torneu-lo a prémer.
    alarm: Algunes són crits d’ajuda, només per practicar. Comproveu que cap alarma no escolti.
    resumed: "Frases gravades: {done} de {total}."
    start: Comença
    progress: Frase {number} de {total}
    sentence: Llegiu-la amb la vostra veu de sempre.
    command: Només és una prova. Digueu-ho com ho diríeu a casa.
    record: Grava
    listening: El micròfon escolta. Ja podeu llegir.
    stop: Ja ho he dit
    wait: Un moment
    next: Següent
    back: Enrere
    listen: Escolta
    again: Torna a gravar
    skip: Omet
    finish: Acaba ara
    level: Micròfon
    saved: Gràcies, s’ha desat.
    once_more: Una altra vegada, si us plau.
    earlier_kept: La gravació anterior continua desada. La nova no s’ha conservat.
    faults:
      muted: No ha arribat cap so del micròfon. Comproveu que estigui encès i no silenciat.
      silent: El so era molt fluix. Acosteu-vos una mica al micròfon.
      clipped: Ha estat massa fort per al micròfon. Allunyeu-vos una mica.
      mismatch: La frase no s’ha sentit bé. No hi ha pressa.
    thanks: Gràcies
    ready: Ara l’ordinador pot aprendre la vostra veu.
    learn: Aprèn la meva veu
    learning: L’ordinador està aprenent la vostra veu. Pot trigar un minut.
    finished: Ja està
    outcomes:
      better: L’ordinador ha après la vostra veu. Ara us entén millor.
      perhaps_better: L’ordinador s’ha ajustat a la vostra veu. Entén una mica millor aquestes frases, però pot ser casualitat.
      no_gain: L’ordinador s’ha ajustat a la vostra veu, però no entén millor aquestes frases.
      untested: L’ordinador s’ha ajustat a la vostra veu. Hi havia massa poques frases per comprovar si això ajuda.
      unchanged: No ha canviat res. Aquestes gravacions no han ajudat l’ordinador a entendre-us millor.
    errors: De 100 sons, abans n’entenia malament {before}. Ara, {after}.
    more: Gravar les altres frases pot ajudar.
    used: "Gravacions utilitzades: {count}."
    left_out: "Gravacions que no s’han pogut utilitzar: {count}."
    redo: Torna-les a gravar
    written: Desat com a {output}
    next_speaker: Persona següent
    collected: "Minuts fins ara: {minutes}. Persones: {speakers}."
    close: Tanca
    closed: Ja podeu tancar aquesta finestra.
    failed: Aquesta vegada l’ordinador no ha pogut aprendre la vostra veu. Les gravacions es conserven.
    retry: Torna-ho a provar
    trouble: No ha funcionat. No és culpa vostra.
    details: Detalls tècnics (en anglès)
    no_server: El programa no respon. Torneu-lo a engegar i premeu el botó.
    new_address: El programa no respon. Si s’ha aturat, torneu-lo a engegar i obriu la nova adreça que mostri. El que s’ha desat es conserva.
    no_microphone: El micròfon no està disponible. Connecteu-lo, permeteu que el navegador l’utilitzi i torneu a prémer el botó.
    insecure: El navegador no permet el micròfon en aquesta adreça. Engegueu el programa amb --https i obriu l’adreça que mostri.
    no_script: Aquesta pàgina necessita JavaScript.
